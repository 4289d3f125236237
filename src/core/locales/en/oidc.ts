export const oidc = {
  continue: 'Continue',

  'access.scopes': 'It will be able to',
  'access.resources': 'It will act for you at',
  'access.selfRegistered':
    'This application registered itself, and nobody has checked its name. Allow it only if you trust it.',
  'access.allow': 'Allow',
  'access.deny': 'Deny',
  'access.switchAccount': 'Use another account',

  'consent.title': 'Allow {client} to use your account?',
  'consent.lead': 'You can withdraw this at any time in your account.',
  'consent.destination': 'Next, you will go to {destination}.',

  'workspace.title': 'Choose a workspace',
  'workspace.titleNone': 'You have no workspace',
  'workspace.lead': '{client} will open in the one that you choose.',
  'workspace.label': 'Workspace',
  'workspace.join': 'Join {workspace}',
  'workspace.invited': 'You have been invited',
  'workspace.invitedBy': 'Invited by {inviter}',
  'workspace.none': 'Continue without a workspace',
  'workspace.problem.invitationGone': 'That invitation was accepted or withdrawn, or has expired.',
  'workspace.problem.closed': 'You no longer have access to the workspace that you chose.',
  'workspace.problem.full':
    'You have not joined: the workspace is full, or you belong to too many.',

  'device.title': 'Connect a device',
  'device.lead': 'Enter the code that your device shows.',
  'device.code': 'Device code',
  'approval.title': 'Connect {client}?',
  'approval.lead': 'Check that your device shows the same code.',
  'approval.warning':
    'If someone else gave you this code, deny the request: they would get into your account.',
  'approved.title': 'Device connected',
  'approved.lead': 'You can close this page and go back to your device.',
  'denied.title': 'Request denied',
  'denied.lead': 'The device was given no access. You can close this page.',

  'notPermitted.title': 'You do not have access to {client}',
  'notPermitted.lead': 'Ask your administrator to give this account access, then reload this page.',
  'notPermitted.apps': 'See your apps',
  'notPermitted.back': 'Back to {client}',

  'logout.title': 'Sign out?',
  'logout.lead': 'This ends your session in this browser, for every application that shares it.',
  'logout.submit': 'Sign out',
  'logout.stay': 'Stay signed in',
  'signedOut.title': 'You are signed out',
  'signedOut.lead': 'You can close this page.',
  'signedOut.signIn': 'Sign in again',

  'formPost.title': 'Back to the application',
  'formPost.lead': 'If nothing happens, use the button below.',
} as const;
