/** Reads ahead by `size` or to the end. @returns what was read, and the whole stream once more */
export async function peek<T extends { length: number }>(
  stream: AsyncIterable<T>,
  size: number,
): Promise<[head: T[], whole: AsyncIterable<T>]> {
  const iterator = stream[Symbol.asyncIterator]();
  const head: T[] = [];
  for (let read = 0; read < size;) {
    const next = await iterator.next();
    if (next.done) break;
    head.push(next.value);
    read += next.value.length;
  }
  async function* whole(): AsyncGenerator<T> {
    try {
      yield* head;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return [head, whole()];
}

export async function* joined<T>(first: T, rest: AsyncIterable<T>): AsyncGenerator<T> {
  yield first;
  yield* rest;
}

export async function* skipping(
  length: number,
  text: AsyncIterable<string>,
): AsyncGenerator<string> {
  for await (const chunk of text) {
    yield chunk.slice(length);
    length = Math.max(0, length - chunk.length);
  }
}
