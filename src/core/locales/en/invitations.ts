export const invitations = {
  'accept.title': 'Join {brand}',
  'accept.lead': 'You have been invited.',
  'accept.leadFrom': '{inviter} invited you.',
  'accept.password': 'Choose a password',
  'accept.emailHint': 'Type the address that this invitation was sent to.',
  'accept.startsAfresh':
    'This address was registered but never verified. Accepting removes the password, verification methods and sessions that were set up under it.',
  'accept.submit': 'Accept invitation',
  'accept.passkey.lead': 'You will sign in with a passkey: your fingerprint, face or screen lock.',
  'accept.passkey.submit': 'Accept with a passkey',
  'accept.keep.label': 'Did you sign up yourself? Your current password',
  'accept.keep.submit': 'Keep them and accept',
  'error.locked': 'Too many wrong passwords. Try again later.',
  'error.passkeyRejected':
    'We could not add that passkey, and nothing has changed. Please try again.',
  'error.holderUnknown': 'Nothing has changed yet: we cannot tell that the account is yours.',
  'error.full': 'You have not joined: the workspace is full, or you belong to too many.',
  'accepted.title': 'Invitation accepted',
  'accepted.lead': 'Welcome to {brand}.',
  'expired.title': 'This invitation has expired',
  'expired.lead': 'Ask the person who invited you for a new one.',
  'spent.title': 'This invitation no longer works',
  'spent.lead':
    'It was accepted, withdrawn or replaced by a newer one. If you still need one, ask the person who invited you.',
  'deadLink.title': 'This link no longer works',
  'deadLink.lead':
    'It has been used, has expired or was replaced. Use the newest link, or the one in your first invitation.',
  'disabled.title': 'This account is disabled',
  'disabled.lead': 'It cannot accept an invitation. Contact your administrator.',
  continue: 'Continue',
  toAccount: 'Go to your account',
  toHome: 'Go to {brand}',
} as const;
