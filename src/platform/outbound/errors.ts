export type OutboundFailure = 'forbidden' | 'unresolved' | 'timeout' | 'connection';

/** A request that got no complete answer. The message is fit for a tenant; `cause` is for the log. */
export class OutboundError extends Error {
  override readonly name: string = 'OutboundError';

  constructor(
    readonly failure: OutboundFailure,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** The guard refused the destination. Nothing was sent, and a retry is pointless. */
export class ForbiddenAddressError extends OutboundError {
  override readonly name = 'ForbiddenAddressError';

  /** @param address Kept out of the message, which would let a tenant map the internal network. */
  constructor(
    message: string,
    readonly address?: string,
  ) {
    super('forbidden', message);
  }
}
