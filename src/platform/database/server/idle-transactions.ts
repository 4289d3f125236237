/**
 * A node that freezes or loses power closes no connection, so its transactions would keep their
 * locks for hours. It is set by a statement, because poolers refuse it as a start-up parameter.
 */
export const IDLE_TRANSACTION_LIMIT = `idle_in_transaction_session_timeout = '20s'`;
