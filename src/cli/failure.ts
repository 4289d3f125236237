export const EXIT = {
  ok: 0,
  failed: 1,
  usage: 2,
  unauthorized: 3,
  notFound: 4,
  unavailable: 5,
  denied: 6,
} as const;

export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

export const EXIT_MEANINGS: Record<ExitCode, string> = {
  0: 'done',
  1: 'refused, failed or cancelled',
  2: 'wrong usage',
  3: 'not signed in, or not permitted',
  4: 'not found',
  5: 'the server is unreachable, unwell or limiting requests',
  6: 'check or explain: the permission is denied',
};

/** The server's account of an error. */
export interface Refusal {
  code: string;
  message: string;
  details?: Record<string, string[]>;
  request_id?: string;
}

/** An end that the user is told about in plain words, with no stack trace. */
export class Failure extends Error {
  /** @param lines what follows the message, one problem to a line */
  constructor(
    message: string,
    readonly exitCode: ExitCode = EXIT.failed,
    readonly refusal?: Refusal,
    readonly lines: string[] = [],
  ) {
    super(message);
  }
}

export const usageError = (message: string): Failure => new Failure(message, EXIT.usage);
