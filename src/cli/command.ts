import type { Field } from './fields.js';
import type { Api, Values } from './remote/api.js';
import type { Terminal } from './terminal/terminal.js';

export type { Values };

export interface Context {
  api: Api;
  terminal: Terminal;
}

/** One row of the table that the whole command line is built from. */
export interface Command {
  /** As typed after `doorwell`. */
  name: string;
  summary: string;
  fields?: Field[];
  /** @param values of the fields that were given, by their keys */
  run: (values: Values, context: Context) => unknown;
}
