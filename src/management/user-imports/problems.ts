import { type ApiError, invalidField } from '../../platform/index.js';

/** Refuses the whole upload. @param problem completes "file …" */
export const badFile = (problem: string): ApiError => invalidField('file', problem);

/** Leaves one row out. Its message is stored and shown, so it never quotes a hash or a secret. */
export class LeftOut extends Error {
  constructor(
    reason: string,
    readonly outcome: 'failed' | 'skipped' = 'failed',
  ) {
    super(reason);
  }
}
