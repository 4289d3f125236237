import { OutboundError } from './errors.js';

/**
 * Runs the work until it ends, the time is up or the caller aborts. The work is told through its
 * signal, but the rejection does not wait for it to listen.
 */
export async function withDeadline<T>(
  timeoutMs: number,
  callerSignal: AbortSignal | undefined,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  callerSignal?.throwIfAborted();
  const controller = new AbortController();
  const { signal } = controller;
  const aborted = new Promise<never>((_resolve, reject) => {
    signal.addEventListener('abort', () => reject(signal.reason as Error), { once: true });
  });

  const timer = setTimeout(() => {
    controller.abort(new OutboundError('timeout', `No complete answer within ${timeoutMs} ms`));
  }, timeoutMs);
  const relayAbort = (): void => controller.abort(callerSignal?.reason);
  callerSignal?.addEventListener('abort', relayAbort);
  try {
    return await Promise.race([aborted, work(signal)]);
  } finally {
    clearTimeout(timer);
    callerSignal?.removeEventListener('abort', relayAbort);
  }
}
