import { colord, extend } from 'colord';
import a11y from 'colord/plugins/a11y';

extend([a11y]);

const WHITE = '#ffffff';
const BLACK = '#000000';
const NEAR_WHITE = '#ededed';
/** WCAG 2.2, success criterion 1.4.3. */
const TEXT_CONTRAST = 4.5;
/** A labelled button needs no contrast of its own; these keep it from melting into the surface. */
const FILL_CONTRAST = { onLight: 1.25, onDark: 3 };

/** A brand colour, adjusted for use on one surface. */
export interface BrandPalette {
  fill: string;
  fillHover: string;
  /** A label on `fill` or `fillHover`. */
  onFill: string;
  /** Links and focus rings on the surface. */
  text: string;
}

function contrastRatio(first: string, second: string): number {
  return colord(first).contrast(second);
}

/** Whether white stands out better than black on this colour. */
export function isDark(color: string): boolean {
  return contrastRatio(color, WHITE) >= TEXT_CONTRAST;
}

/** The colour itself if it reaches the ratio on the surface, else the nearest shade that does. */
function withContrast(color: string, surface: string, ratio = TEXT_CONTRAST): string {
  const direction = isDark(surface) ? 1 : -1;
  for (let percent = 0; percent < 100; percent++) {
    const shade = percent === 0 ? color : shift(color, direction * percent);
    if (contrastRatio(shade, surface) >= ratio) return shade;
  }
  return isDark(surface) ? WHITE : BLACK;
}

export function brandPalette(brandColor: string, surface: string): BrandPalette {
  // Lightened just enough, black would be the grey of a disabled button, so it turns white instead.
  const color = isDark(surface) && isNearBlack(brandColor) ? NEAR_WHITE : brandColor;
  const fill = withContrast(color, surface, FILL_CONTRAST[isDark(surface) ? 'onDark' : 'onLight']);
  return {
    fill,
    // Away from the label's colour, so that hovering never costs contrast.
    fillHover: shift(fill, isDark(fill) ? -5 : 5),
    onFill: isDark(fill) ? WHITE : BLACK,
    text: withContrast(color, surface),
  };
}

function isNearBlack(color: string): boolean {
  const { r, g, b } = colord(color).toRgb();
  return Math.max(r, g, b) <= 0x38;
}

function shift(color: string, lightnessPercent: number): string {
  return colord(color)
    .lighten(lightnessPercent / 100)
    .toHex();
}
