export const setup = {
  'create.title': 'Create the first operator',
  'create.lead': 'This account manages every organization and application on this server.',
  'create.submit': 'Create operator',
  'create.note': 'This link stops working once the account exists.',
  'created.title': 'Your server is ready',
  'created.lead': 'The operator account has been created.',
  'deadLink.title': 'This setup link no longer works',
  'deadLink.lead':
    'If there is no operator yet, restart the server and use the link that it prints.',
  next: 'Open the dashboard',
} as const;
