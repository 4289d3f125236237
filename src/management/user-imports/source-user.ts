import type { ForeignHash, ImportedTotp } from '../../authentication/credentials/index.js';

/** Named as the columns of `users` are. */
export const PROFILE_COLUMNS = [
  'external_id',
  'name',
  'given_name',
  'family_name',
  'nickname',
  'phone_number',
  'locale',
  'picture',
] as const;

export type Profile = Partial<Record<(typeof PROFILE_COLUMNS)[number], string>>;

/** A user as every format comes to describe them. */
export interface SourceUser {
  profile: Profile;
  metadata?: object;
  /** Absent where the source does not say. */
  verified?: boolean;
  disabled?: boolean;
  createdAt?: string;
  password?: ForeignHash;
  totp?: ImportedTotp;
  /** What the row had that could not be kept. */
  notes: string[];
}

export const ROW_OUTCOMES = ['created', 'updated', 'skipped', 'failed'] as const;
export type RowOutcome = (typeof ROW_OUTCOMES)[number];

export interface ReadRow {
  row: number;
  email: string;
  user: SourceUser;
}

/** What became of a row. With a reason, it is listed for the operator. */
export interface RowResult {
  row: number;
  email: string | null;
  outcome: RowOutcome;
  reason?: string;
}

/** What waits in a batch. An upgrade may find batches waiting, so these shapes only ever grow. */
export type StagedRow = ReadRow | RowResult;
