import { Duplex } from 'node:stream';
import type { Worker } from 'node:worker_threads';
import { asBuffer, type FromWorker, type ToWorker, transferable } from './thread-messages.js';

type Done = (error?: Error | null) => void;

/** The main thread's end of every connection, all carried by the worker's message port. */
export class WorkerSockets {
  private readonly open = new Map<number, WorkerSocket>();
  private lastId = 0;
  private refusal: string | undefined;

  constructor(private readonly worker: Worker) {
    worker.on('message', (message: FromWorker) => {
      if (message.type === 'data')
        this.open.get(message.connectionId)?.push(asBuffer(message.bytes));
      if (message.type === 'close') this.open.get(message.connectionId)?.push(null);
    });
  }

  create(): Duplex {
    const connectionId = ++this.lastId;
    const socket: WorkerSocket = new WorkerSocket({
      connect: () => {
        if (this.refusal) return void socket.destroy(new Error(this.refusal));
        this.open.set(connectionId, socket);
        socket.emit('connect');
      },
      send: (bytes) => {
        const message: ToWorker = { type: 'data', connectionId, bytes };
        this.worker.postMessage(message, [bytes.buffer]);
      },
      close: () => {
        this.open.delete(connectionId);
        this.worker.postMessage({ type: 'close', connectionId } satisfies ToWorker);
      },
    });
    return socket;
  }

  /** Fails every open connection, and every later attempt to connect, with this message. */
  shutDown(reason: string): void {
    this.refusal = reason;
    for (const socket of this.open.values()) socket.destroy(new Error(reason));
  }
}

interface Link {
  connect(): void;
  send(bytes: Uint8Array<ArrayBuffer>): void;
  close(): void;
}

/** As much of `net.Socket` as `pg` uses. */
class WorkerSocket extends Duplex {
  constructor(private readonly link: Link) {
    super({ allowHalfOpen: false });
  }

  connect(): void {
    // `pg` adds its listeners after this call.
    process.nextTick(() => {
      if (!this.destroyed) this.link.connect();
    });
  }

  // There is no TCP to tune, and it is the worker that keeps the process alive.
  setNoDelay(): void {}
  setKeepAlive(): void {}
  ref(): void {}
  unref(): void {}

  override _read(): void {}

  /** `pg` corks the stream around a query, so its messages cross to the worker together. */
  override _writev(writes: { chunk: Buffer }[], done: Done): void {
    this.link.send(transferable(writes.map(({ chunk }) => chunk)));
    done();
  }

  override _final(done: Done): void {
    this.push(null);
    done();
  }

  override _destroy(error: Error | null, done: Done): void {
    this.link.close();
    done(error);
  }
}
