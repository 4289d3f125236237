/** The corner of PostgreSQL's wire protocol (version 3) that the multiplexer reads and writes. */

const code = (letter: string): number => letter.charCodeAt(0);

export const Frontend = {
  Bind: code('B'),
  Close: code('C'),
  CopyFail: code('f'),
  Describe: code('D'),
  Parse: code('P'),
  Query: code('Q'),
  Sync: code('S'),
  Terminate: code('X'),
} as const;

export const Backend = {
  Authentication: code('R'),
  CommandComplete: code('C'),
  DataRow: code('D'),
  Error: code('E'),
  Notification: code('A'),
  ReadyForQuery: code('Z'),
} as const;

/** ReadyForQuery's status outside a transaction. */
export const IDLE = code('I');
/** Marks a Describe or Close as meaning a statement, not a portal. */
export const STATEMENT = code('S');
/** A message starts with its type (one byte) and its length (four). */
export const HEADER_SIZE = 5;

/** Builds a message. Strings get their terminating NUL. */
export function encode(type: number, ...parts: (string | Buffer)[]): Buffer {
  const body = parts.map((part) => (typeof part === 'string' ? Buffer.from(`${part}\0`) : part));
  const message = Buffer.concat([Buffer.alloc(HEADER_SIZE, type), ...body]);
  message.writeUInt32BE(message.length - 1, 1);
  return message;
}

/** Splits a run of whole messages, which is all that `pg` writes and all that PGlite returns. */
export function splitMessages(bytes: Buffer): Buffer[] {
  const messages: Buffer[] = [];
  for (let start = 0; start < bytes.length;) {
    const end = start + 1 + bytes.readUInt32BE(start + 1);
    messages.push(bytes.subarray(start, end));
    start = end;
  }
  return messages;
}

/** The offset just past the string that starts at `offset`. */
export function skipString(message: Buffer, offset: number): number {
  const terminator = message.indexOf(0, offset);
  return (terminator < 0 ? message.length : terminator) + 1;
}

export function readString(message: Buffer, offset = HEADER_SIZE): string {
  return message.toString('utf8', offset, skipString(message, offset) - 1);
}

/** Whether the server answers this message with ReadyForQuery. */
export function endsRequest(message: Buffer): boolean {
  return message[0] === Frontend.Sync || message[0] === Frontend.Query;
}

/** The SQL in a Query or Parse; empty for any other message. */
export function sqlOf(message: Buffer): string {
  if (message[0] === Frontend.Query) return readString(message);
  return message[0] === Frontend.Parse ? readString(message, skipString(message, HEADER_SIZE)) : '';
}

export function channelOf(notification: Buffer): string {
  return readString(notification, HEADER_SIZE + 4);
}

export function firstColumn(dataRow: Buffer): string {
  const valueAt = HEADER_SIZE + 2 + 4;
  return dataRow.toString('utf8', valueAt, valueAt + dataRow.readInt32BE(valueAt - 4));
}

export function errorText(error: Buffer): string {
  const fields = error.toString('utf8', HEADER_SIZE).split('\0');
  return fields.find((field) => field.startsWith('M'))?.slice(1) ?? 'unknown error';
}

/** A StartupMessage has no type: a length, a version, then names and values in turn. */
export function startupParameter(startup: Buffer, name: string): string | undefined {
  const strings = startup.toString('utf8', 8).split('\0');
  return strings.find((_, index) => index % 2 === 1 && strings[index - 1] === name);
}

export function greeting(): Buffer[] {
  return [
    encode(Backend.Authentication, Buffer.alloc(4)),
    encode(Backend.ReadyForQuery, Buffer.of(IDLE)),
  ];
}

export function fatalError(sqlState: string, text: string): Buffer {
  return encode(Backend.Error, 'SFATAL', 'VFATAL', `C${sqlState}`, `M${text}`, '');
}

export function closeStatement(name: string): Buffer {
  return encode(Frontend.Close, Buffer.of(STATEMENT), name);
}
