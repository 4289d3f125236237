import type { ForeignHash, ImportedTotp } from '../../authentication/credentials/index.js';
import type { ProfileColumns } from '../../identity/users/index.js';

/** A user as every format comes to describe them. */
export interface SourceUser {
  profile: ProfileColumns;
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
