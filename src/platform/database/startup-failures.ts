import { StartupError } from '../config/index.js';

/** What to do about a failure, by its code and message. */
const HINTS: [RegExp, string][] = [
  [
    /SELF_SIGNED_CERT|UNABLE_TO_(VERIFY_LEAF|GET_ISSUER)/,
    'For a private CA, add ?sslmode=verify-full&sslrootcert=/path/to/ca.pem to DATABASE_URL.',
  ],
  [/CERT_ALTNAME_INVALID/, "The host in DATABASE_URL must be a name in the server's certificate."],
  [/no encryption|SSL required/, 'If it demands TLS, add ?sslmode=verify-full to DATABASE_URL.'],
  [
    /^42501 .*(for schema|for database)/,
    'The role in DATABASE_URL needs CREATE there. Make it the owner of the database, or GRANT CREATE to it.',
  ],
  [/Query read timeout/, 'If a pooler is in between, it has no server connection to spare.'],
];

/** For `.catch()` during a start: names the step that failed, its cause, and what would mend it. */
export function explainFailure(problem: string): (cause: NodeJS.ErrnoException) => never {
  return (cause) => {
    if (cause instanceof StartupError) throw cause;
    const hint = HINTS.find(([sign]) => sign.test(`${cause.code} ${cause.message}`))?.[1];
    const lines = [`${problem}: ${cause.message || cause.code}`, ...(hint ? [hint] : [])];
    throw new StartupError(lines.join('\n'), { cause });
  };
}
