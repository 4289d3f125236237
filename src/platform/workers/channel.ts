import type { ChildProcess } from 'node:child_process';
import type { Calls, Peer, Primary, PrimaryCalls, WorkerCalls } from './primary.js';

type Port = Pick<ChildProcess, 'send'> & NodeJS.EventEmitter;

interface Message {
  id: number;
  /** Absent in an answer. */
  name?: string;
  args?: unknown[];
  result?: unknown;
  error?: string;
}

/** Calls in both directions over Node's IPC channel. */
export class Channel<
  Theirs extends Calls<Theirs>,
  Ours extends Calls<Ours>,
> implements Peer<Theirs> {
  private readonly waiting = new Map<number, (answer: Message) => void>();
  private lastId = 0;

  constructor(
    private readonly port: Port,
    private readonly handlers: Ours,
  ) {
    port.on('message', (message: Message) => {
      if (message.name) void this.answer(message);
      else this.settle(message);
    });
    port.on('disconnect', () => {
      for (const id of this.waiting.keys()) this.settle({ id, error: 'The other process is gone' });
    });
  }

  call<Name extends keyof Theirs>(
    name: Name,
    ...args: Parameters<Theirs[Name]>
  ): Promise<Awaited<ReturnType<Theirs[Name]>>> {
    const id = ++this.lastId;
    return new Promise((resolve, reject) => {
      this.waiting.set(id, ({ result, error }) =>
        error === undefined ? resolve(result as never) : reject(new Error(error)),
      );
      this.port.send({ id, name, args }, (error) => {
        if (error) this.settle({ id, error: error.message });
      });
    });
  }

  private settle(answer: Message): void {
    this.waiting.get(answer.id)?.(answer);
    this.waiting.delete(answer.id);
  }

  private async answer({ id, name, args = [] }: Message): Promise<void> {
    const answer: Message = { id };
    try {
      answer.result = await this.handlers[name as keyof Ours](...(args as never[]));
    } catch (error) {
      answer.error = String(error);
    }
    // The caller may have died meanwhile, and without a callback that would be an `error` event.
    this.port.send(answer, () => undefined);
  }
}

export function connectToPrimary(handlers: WorkerCalls): Primary {
  return new Channel<PrimaryCalls, WorkerCalls>(process as Port, handlers);
}
