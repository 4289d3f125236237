/** What the main thread and the database worker say to each other. */

export interface WorkerSettings {
  dataDir: string;
  maintenanceIntervalMs: number;
  stallTimeoutMs: number;
}

export type ConnectionEvent =
  | { type: 'data'; connectionId: number; bytes: Uint8Array<ArrayBuffer> }
  | { type: 'close'; connectionId: number };

export type ToWorker = ConnectionEvent | { type: 'stop' };

export type FromWorker = ConnectionEvent | { type: 'ready' } | { type: 'failed'; reason: string };

/** Joins chunks in memory of their own: small Buffers share a pool, which cannot be transferred. */
export function transferable(chunks: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
