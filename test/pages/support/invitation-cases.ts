import { sampleEmail, sampleForm, sampleUrl } from './samples.js';

export function invitationCases(text) {
  const [form, url, email] = [sampleForm(text), sampleUrl(text), sampleEmail(text)];
  const common = { form, email, optionsUrl: url, inviterName: text, workspaceName: text };
  return [
    ['acceptPage', { ...common, asks: 'password', name: text }],
    ['acceptPage', { ...common, asks: 'password', question: { stake: 'all', hasPassword: true } }],
    ['acceptPage', { ...common, asks: 'passkey', error: 'passkeyRejected' }],
    ['acceptPage', { ...common, asks: 'email', inviterName: null }],
    ['acceptPage', { ...common, asks: 'nothing', workspaceName: undefined }],
    ['acceptedPage', { url, workspaceName: text }],
    ['deadEndPage', { url, reason: 'spent' }],
  ];
}
