/** An offset into the text, counted from 0, or a path into a JSON tree such as `$.and[1]`. */
export type Position = number | string;

export class PolicySyntaxError extends Error {
  override readonly name = 'PolicySyntaxError';

  constructor(
    readonly reason: string,
    readonly position: Position,
  ) {
    super(`${reason} (at ${typeof position === 'number' ? `offset ${position}` : position})`);
  }
}

const MAX_QUOTED_LENGTH = 40;

/** Shows a piece of the author's text in a message: short, with control characters escaped. */
export function quote(text: string): string {
  const shown = text.length > MAX_QUOTED_LENGTH ? `${text.slice(0, MAX_QUOTED_LENGTH)}…` : text;
  return JSON.stringify(shown);
}
