/** One would-be user, as the file has it. */
export interface Entry {
  /** From 1: the row that a spreadsheet shows, the line of NDJSON, or the place in a JSON array. */
  row: number;
  fields: unknown;
  /** Why the fields cannot be trusted. */
  problem?: string;
  isCsv?: boolean;
}

/** What is left of a name without case, spaces and punctuation: `E-Mail Verified` is `emailverified`. */
export const keyOf = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

export const EMAIL_COLUMNS = [
  'email',
  'email_address',
  'primary_email_address',
  'primary_email',
  'user_email',
  'mail',
];
