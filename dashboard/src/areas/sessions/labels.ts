import Bowser from 'bowser';

export const KINDS = {
  api: 'API',
  browser: 'Hosted pages',
  dashboard: 'Dashboard',
  grant: 'OIDC client',
};

export function deviceOf({ user_agent }: { user_agent: string | null }): string {
  if (!user_agent) return 'Unknown device';
  const { browser, os } = Bowser.parse(user_agent);
  return browser.name && os.name ? `${browser.name} on ${os.name}` : user_agent.slice(0, 60);
}
