export const sampleForm = (text) => ({
  action: `/post?${text}`,
  hidden: { csrf: text, [text]: '1' },
});
export const sampleUrl = (text) => `/next?${text}`;
export const sampleEmail = (text) => `${text}@example.com`;
export const sampleCodes = (text) =>
  Array.from({ length: 10 }, (_, index) => `${text}-k7m${index}q`);
export const sampleTotp = (text) => ({
  factor: 'totp',
  secret: 'JBSWY3DPEHPK3PXPJBSWY3DPEHPK3PXP',
  provisioningUri: `otpauth://totp/ann?secret=JBSWY3DPEHPK3PXPJBSWY3DPEHPK3PXP&issuer=${text}`,
});
export const sampleWorkspaces = (text) => [
  { id: text, name: text, slug: text },
  { id: '2', name: text, slug: 'namesake', isSuspended: true },
  { id: '3', name: `${text} Ltd`, slug: 'unique' },
];
export const sampleInvitations = (text) =>
  [text, null].map((inviterName) => ({
    id: text,
    workspaceName: text,
    inviterName,
    expiresAt: new Date('2026-03-04T05:06:00Z'),
  }));
