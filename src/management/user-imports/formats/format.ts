import type { SourceUser } from '../source-user.js';
import type { Fields } from './fields.js';
import type { FirebaseParameters } from './hashes.js';

export interface ReadUser extends SourceUser {
  /** From a source that keeps it as text. It is hashed before anything is stored. */
  plainPassword?: string;
}

export interface Format {
  recognizes(fields: Fields): boolean;
  /** The user's own fields, where the record wraps or quotes them. Nothing, if it is no user. */
  unwrap?(fields: Fields): Fields | undefined;
  /** @throws LeftOut */
  read(fields: Fields, config: FirebaseParameters | undefined): ReadUser;
}
