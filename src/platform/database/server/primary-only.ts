import type pg from 'pg';

const READ_ONLY_STATE = '25006';
const READ_ONLY =
  'The database is a standby or is read-only; DATABASE_URL must lead to the primary';

/**
 * Fails on a standby, which may lag and so still hold a credential that has been revoked. It fails
 * inside a transaction, because a pooler then discards its own connection when we close ours.
 */
export const PRIMARY_CHECK: readonly string[] = [
  'BEGIN',
  `DO $$ BEGIN IF current_setting('transaction_read_only')::boolean THEN
     RAISE '${READ_ONLY}' USING ERRCODE = '${READ_ONLY_STATE}';
   END IF; END $$`,
  'COMMIT',
];

/**
 * Closes a connection that turns out to be read-only, so that its pool dials the address anew.
 * @param closeAll for a primary that has been fenced off, of which an idle connection never hears
 */
export function closeWhenReadOnly({ connection }: pg.Client, closeAll: (why: Error) => void): void {
  const why = (): Error => Object.assign(new Error(READ_ONLY), { code: READ_ONLY_STATE });
  connection.on('errorMessage', ({ code }: pg.DatabaseError) => {
    if (code === READ_ONLY_STATE) connection.stream.destroy(why());
  });
  // The server reports this with its next answer, also on a connection that only ever reads.
  connection.on('parameterStatus', (status: { parameterName: string; parameterValue: string }) => {
    if (status.parameterName === 'default_transaction_read_only' && status.parameterValue === 'on')
      closeAll(why());
  });
}
