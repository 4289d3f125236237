import {
  sampleEmail,
  sampleForm,
  sampleInvitations,
  sampleUrl,
  sampleWorkspaces,
} from './samples.js';

export function oidcCases(text) {
  const [form, url, email] = [sampleForm(text), sampleUrl(text), sampleEmail(text)];
  const scopes = ['openid', 'profile', 'email', 'offline_access', `${text}:read`];
  const request = { form, email, scopes, clientName: text, switchAccountUrl: url };
  const redirectUri = `https://app.example/callback?${text}`;
  const [workspaces, invitations] = [sampleWorkspaces(text), sampleInvitations(text)];
  const chooser = { ...request, redirectUri, none: text, workspaces: [], invitations: [] };
  return [
    ['consentPage', { ...request, redirectUri }],
    ['consentPage', { ...request, redirectUri, selfRegistered: true, resources: [redirectUri] }],
    ['deviceCodePage', { form, code: text, error: 'rateLimited' }],
    ['deviceApprovalPage', { ...request, userCode: text }],
    ['deviceApprovalPage', { ...request, userCode: text, workspaces, isChoiceClosed: true }],
    ['chooseWorkspacePage', { ...chooser, workspaces, invitations, problem: 'closed' }],
    ['chooseWorkspacePage', { ...chooser, invitations, problem: 'full' }],
    ['chooseWorkspacePage', { ...chooser, problem: 'invitationGone' }],
    ['deviceResultPage', { approved: true }],
    ['logoutPage', { form, email }],
    ['signedOutPage', { signInUrl: url }],
    ['signedOutPage', { signInUrl: url, problem: text }],
    ['notPermittedPage', { ...request, redirectUri, appsUrl: url }],
    ['formPostPage', { redirectUri, parameters: { code: text, state: text } }],
  ];
}
