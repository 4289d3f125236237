import slugify from '@sindresorhus/slugify';
import { type Format, invalidField, isUuid } from '../../platform/index.js';

export const SLUG: Format = {
  test: (text) => /^[a-z0-9][a-z0-9-]{1,98}[a-z0-9]$/.test(text) && !isUuid(text),
  expected: '3 to 100 of a-z, 0-9 and inner hyphens, and not shaped like a UUID',
};

/** An organization's slug is a first path segment, so it must not be one that the server uses. */
export const RESERVED_SLUGS: ReadonlySet<string> = new Set([
  ...['api', 'apps', 'assets', 'dashboard', 'docs', 'health', 'metrics', 'oidc', 'ready'],
  ...['sanctum', 'setup', 'admin', 'login', 'logout', 'auth', 'oauth', 'account', 'scim', 'saml'],
]);

/** It may be too short for a slug, or empty. */
export function slugStem(name: string, maxLength: number = 100): string {
  return slugify(name, { decamelize: false }).slice(0, maxLength).replace(/-$/, '');
}

export function slugFrom(name: string): string {
  const slug = slugStem(name);
  if (!SLUG.test(slug)) throw invalidField('slug', 'cannot be derived from this name; send one');
  return slug;
}
