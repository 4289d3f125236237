import { endsRequest, startupParameter } from './protocol.js';
import { StatementNames } from './statement-names.js';
import { Subscriptions } from './subscriptions.js';

export const DEFAULT_SEARCH_PATH = 'public';

/** What a server would keep in a connection's own backend process. */
export class Connection {
  readonly statements: StatementNames;
  readonly subscriptions = new Subscriptions();
  searchPath: string;
  private readonly inbox: Buffer[] = [];

  constructor(
    readonly id: number,
    startup: Buffer,
  ) {
    this.statements = new StatementNames(id);
    this.searchPath = searchPathIn(startupParameter(startup, 'options') ?? '');
  }

  get hasRequest(): boolean {
    return this.inbox.length > 0;
  }

  enqueue(message: Buffer): void {
    this.inbox.push(this.statements.translate(message));
  }

  /** Takes the messages up to the next Sync or Query, or all of them if neither has come yet. */
  takeRequest(): Buffer[] {
    const last = this.inbox.findIndex(endsRequest);
    return this.inbox.splice(0, last < 0 ? this.inbox.length : last + 1);
  }
}

/** Reads `-c search_path=…`. As on a server, a backslash escapes a space and the last one wins. */
function searchPathIn(options: string): string {
  const value = [...options.matchAll(/search_path=((?:\\.|\S)*)/g)].at(-1)?.[1];
  return value?.replace(/\\(.)/g, '$1') ?? DEFAULT_SEARCH_PATH;
}
