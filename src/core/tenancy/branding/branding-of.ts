import type { AppContext } from '../app-context.js';
import type { Organization } from '../organizations/organization.entity.js';
import type { BrandingInput } from './branding.dto.js';
import { type Branding, DEFAULT_BRANDING } from './branding.js';

/** Each part falls back from the application to the organization to the defaults. */
export function brandingOf(organization: Organization, appContext?: AppContext | null): Branding {
  const part = (name: keyof BrandingInput): string | null =>
    appContext?.settings.branding[name] ?? organization.branding[name] ?? null;
  return {
    name: part('company_name') ?? appContext?.application.name ?? organization.name,
    logoUrl: part('logo_url'),
    faviconUrl: part('favicon_url'),
    color: part('primary_color') ?? DEFAULT_BRANDING.color,
    background: part('background') ?? DEFAULT_BRANDING.background,
  };
}
