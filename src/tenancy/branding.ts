import { type Branding, DEFAULT_BRANDING } from '../platform/index.js';
import type { BrandingInput } from './branding.dto.js';
import type { Organization } from './organizations/organization.entity.js';
import type { Tenant } from './tenant.js';

/** Each part falls back from the application to the organization to the defaults. */
export function brandingOf(organization: Organization, tenant?: Tenant | null): Branding {
  const part = (name: keyof BrandingInput): string | null =>
    tenant?.settings.branding[name] ?? organization.branding[name] ?? null;
  return {
    name: part('company_name') ?? tenant?.application.name ?? organization.name,
    logoUrl: part('logo_url'),
    faviconUrl: part('favicon_url'),
    color: part('primary_color') ?? DEFAULT_BRANDING.color,
    background: part('background') ?? DEFAULT_BRANDING.background,
  };
}
