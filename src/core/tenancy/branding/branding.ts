export interface Branding {
  name: string;
  logoUrl: string | null;
  faviconUrl: string | null;
  /** `#rrggbb`, for buttons and links. */
  color: string;
  /** `#rrggbb`, behind the card. No text is ever set on it. */
  background: string;
}

export const DEFAULT_BRANDING: Readonly<Branding> = {
  name: 'Doorwell',
  logoUrl: null,
  faviconUrl: null,
  color: '#1a73e8',
  background: '#ffffff',
};

/** Escaping does not protect a stylesheet or a URL, so a malformed value gives way to the default. */
export function safeBranding(branding: Branding): Branding {
  return {
    name: branding.name,
    logoUrl: webUrl(branding.logoUrl),
    faviconUrl: webUrl(branding.faviconUrl),
    color: hexColor(branding.color) ?? DEFAULT_BRANDING.color,
    background: hexColor(branding.background) ?? DEFAULT_BRANDING.background,
  };
}

function hexColor(value: string): string | null {
  return /^#[0-9a-f]{6}$/i.test(value) ? value.toLowerCase() : null;
}

function webUrl(value: string | null): string | null {
  if (value === null || !URL.canParse(value)) return null;
  const { protocol, href } = new URL(value);
  return protocol === 'https:' || protocol === 'http:' ? href : null;
}
