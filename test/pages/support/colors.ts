import fc from 'fast-check';

export const hexColors = fc
  .uint8Array({ minLength: 3, maxLength: 3 })
  .map((channels) => `#${Buffer.from(channels).toString('hex')}`);

/** WCAG's formula, written out so that the product's library does not judge itself. */
export function contrast(first, second) {
  const [a, b] = [first, second].map((color) => {
    const [red, green, blue] = [...Buffer.from(color.slice(1), 'hex')]
      .map((channel) => channel / 255)
      .map((value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4));
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
  });
  return Math.max(a / b, b / a);
}
