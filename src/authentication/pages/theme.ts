import { type Branding, brandPalette, isDark } from '../../core/tenancy/index.js';

/** `--subtle` in base.css: of the surfaces that carry text, the one with the least contrast. */
const SURFACE = { light: '#f5f6f8', dark: '#202229' };
const DARK_BACKDROP = '#0b0c0f';

/** The brand's share of the stylesheet. The colours must have passed `safeBranding`. */
export function brandStyle({ color, background }: Branding): string {
  const light = variables(color, SURFACE.light, background);
  const dark = variables(color, SURFACE.dark, isDark(background) ? background : DARK_BACKDROP);
  return `${light}@media screen and (prefers-color-scheme:dark){${dark}}`;
}

function variables(color: string, surface: string, backdrop: string): string {
  const { fill, fillHover, onFill, text } = brandPalette(color, surface);
  return `:root{--backdrop:${backdrop};--brand:${fill};--brand-hover:${fillHover};--on-brand:${onFill};--brand-text:${text}}`;
}
