export const HOSTILE = `"'></title></style><evil onload="x">&amp;`;

/** The elements and attribute names of a document. Text that stays text cannot change them. */
export function skeleton(markup) {
  return markup.replace(/="[^"]*"/g, '').match(/<[^>]*>/g);
}
