export const invitations = {
  'accept.title': 'Join {brand}',
  'accept.lead': 'You have been invited.',
  'accept.leadFrom': '{inviter} invited you.',
  'accept.password': 'Choose a password',
  'accept.emailHint': 'Type the address that this invitation was sent to.',
  'accept.startsAfresh':
    'This address was registered but never verified. Accepting removes the password, verification methods and sessions that were set up under it.',
  'accept.submit': 'Accept invitation',
  'accepted.title': 'Invitation accepted',
  'accepted.lead': 'Welcome to {brand}.',
  'expired.title': 'This invitation has expired',
  'expired.lead': 'Ask the person who invited you for a new one.',
  'spent.title': 'This invitation no longer works',
  'spent.lead':
    'It was accepted, withdrawn or replaced by a newer one. If you still need one, ask the person who invited you.',
  'disabled.title': 'This account is disabled',
  'disabled.lead': 'It cannot accept an invitation. Contact your administrator.',
  continue: 'Continue',
  toAccount: 'Go to your account',
} as const;
