import {
  closeStatement,
  encode,
  Frontend,
  HEADER_SIZE,
  readString,
  skipString,
  STATEMENT,
} from './protocol.js';

/** Gives one connection's prepared statements names of their own in the shared session. */
export class StatementNames {
  private readonly aliases = new Map<string, string>();

  constructor(private readonly connectionId: number) {}

  /** Returns the message with the statement it names, if any, renamed. */
  translate(message: Buffer): Buffer {
    const offset = nameOffset(message);
    if (offset === undefined) return message;
    const name = readString(message, offset);
    if (name === '') return message;
    return encode(
      message.readUInt8(0),
      message.subarray(HEADER_SIZE, offset),
      this.aliasOf(name),
      message.subarray(skipString(message, offset)),
    );
  }

  /** The messages that free all of this connection's statements. */
  closeAll(): Buffer[] {
    return [...this.aliases.values()].map(closeStatement);
  }

  private aliasOf(name: string): string {
    let alias = this.aliases.get(name);
    if (alias === undefined) {
      // The numbers come first because PostgreSQL compares only the first 63 bytes.
      alias = `${this.connectionId}.${this.aliases.size}.${name}`;
      this.aliases.set(name, alias);
    }
    return alias;
  }
}

function nameOffset(message: Buffer): number | undefined {
  switch (message[0]) {
    case Frontend.Parse:
      return HEADER_SIZE;
    case Frontend.Bind:
      return skipString(message, HEADER_SIZE);
    case Frontend.Describe:
    case Frontend.Close:
      return message[HEADER_SIZE] === STATEMENT ? HEADER_SIZE + 1 : undefined;
    default:
      return undefined;
  }
}
