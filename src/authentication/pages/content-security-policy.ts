import { createHash } from 'node:crypto';

/** What a third party's widget may load, by directive. */
export type OutsideSources = Partial<
  Record<'script-src' | 'style-src' | 'connect-src' | 'frame-src', readonly string[]>
>;

interface PageNeeds {
  outsideSources: OutsideSources;
  inlineStyle: string;
  imageUrls: readonly string[];
  hasWebImages: boolean;
  redirectUris: readonly string[];
}

/** What CSP's grammar can name. URLs allow more: IPv6 literals, `_`, even `;` and `*`. */
const HOST_SOURCE = /^https?:\/\/[a-z0-9.-]+(:\d+)?$/;
const LOOPBACK_SOURCES = ['http://localhost:*', 'http://127.0.0.1:*'];

export function contentSecurityPolicy(needs: PageNeeds): string {
  const { inlineStyle, imageUrls, hasWebImages, redirectUris } = needs;
  const styleHash = createHash('sha256').update(inlineStyle).digest('base64');
  const directives: Record<string, readonly string[]> = {
    'default-src': ["'none'"],
    'script-src': ["'self'"],
    'style-src': ["'self'", `'sha256-${styleHash}'`],
    'img-src': [...(hasWebImages ? ['https:'] : []), "'self'", ...imageUrls.flatMap(sourceOf)],
    'connect-src': ["'self'"],
    'form-action': ["'self'", ...redirectUris.flatMap(redirectSources)],
    'frame-ancestors': ["'none'"],
    'base-uri': ["'none'"],
  };
  for (const [name, sources] of Object.entries(needs.outsideSources))
    directives[name] = [...(directives[name] ?? []), ...sources];
  return Object.entries(directives)
    .map(([name, sources]) => [name, ...new Set(sources)].join(' '))
    .join('; ');
}

/**
 * Chromium holds every redirect after a form to `form-action`, and a client's callback often sends
 * the browser on to another origin (api.example.com to app.example.com, or one local port to
 * another). Naming the callback alone would strand those users on our page.
 */
function redirectSources(uri: string): string[] {
  return sourceOf(uri).flatMap((source) =>
    source.startsWith('http://') ? [source, 'https:', ...LOOPBACK_SOURCES] : [source, 'https:'],
  );
}

/** The URI's origin, or its scheme where CSP cannot name the origin. */
function sourceOf(uri: string): string[] {
  if (!URL.canParse(uri)) return [];
  const { origin, protocol } = new URL(uri);
  return [HOST_SOURCE.test(origin) ? origin : protocol];
}
