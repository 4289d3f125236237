/** Comments and quoted text are matched too, so that a LISTEN inside them is passed over. */
const TOKENS =
  /--.*|\/\*[^]*?\*\/|'[^']*'|"[^"]*"|(?<dollar>\$\w*\$)[^]*?\k<dollar>|\b(?<verb>(?:UN)?LISTEN)\b\s*(?:"(?<quoted>(?:[^"]|"")+)"|(?<bare>\*|[\w$\u0080-\uffff]+))/gi;

interface Change {
  listen: boolean;
  /** Absent in `UNLISTEN *`. */
  channel?: string;
}

/**
 * The channels that one connection listens on. The shared session knows only everybody's
 * channels together, so they are read from the connection's SQL.
 */
export class Subscriptions {
  readonly channels = new Set<string>();
  private uncommitted: Change[] = [];

  /** Notes SQL that PostgreSQL has answered with a LISTEN or UNLISTEN tag. */
  record(sql: string): void {
    for (const { groups } of sql.matchAll(TOKENS)) {
      if (!groups?.verb) continue;
      const { verb, quoted, bare } = groups;
      const folded =
        bare === '*' ? undefined : bare?.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
      this.uncommitted.push({
        listen: verb.toUpperCase() === 'LISTEN',
        channel: quoted?.replaceAll('""', '"') ?? folded,
      });
    }
  }

  /** Applies or forgets the transaction's changes, and tells whether there were any. */
  endTransaction(committed: boolean): boolean {
    const changes = this.uncommitted;
    this.uncommitted = [];
    for (const { listen, channel } of committed ? changes : []) {
      if (channel === undefined) this.channels.clear();
      else if (listen) this.channels.add(channel);
      else this.channels.delete(channel);
    }
    return changes.length > 0;
  }
}
