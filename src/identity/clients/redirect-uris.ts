import type { Format } from '../../platform/index.js';

/** Captures what stands before and after the port. */
const LOOPBACK = /^(http:\/\/(?:127\.0\.0\.1|\[::1\]|localhost))(?::\d{1,5})?([/?].*)?$/;

/** Schemes that a browser runs or opens itself. Any other may be a native app's (RFC 8252 §7.1). */
const BROWSER_SCHEME =
  /^(about|blob|data|file|filesystem|ftp|http|intent|javascript|vbscript|view-source|wss?):$/;

export const REDIRECT_URI: Format = {
  test(text) {
    if (!/^[!-~]+$/.test(text) || /[#*\\]/.test(text) || !URL.canParse(text)) return false;
    const { protocol, username, password } = new URL(text);
    if (username || password) return false;
    // A browser reads `https:path` as relative to the page that it is on.
    if (protocol === 'https:') return /^https:\/\/[^/]/i.test(text);
    return LOOPBACK.test(text) || (!BROWSER_SCHEME.test(protocol) && /^[^:]+:\//.test(text));
  },
  expected:
    "an https URL, an http URL on loopback or a native app's URI, with no fragment, wildcard or user name",
};

/** Exact strings (RFC 9700 §2.1), but a native app picks its port as it starts (RFC 8252 §7.3). */
export function isRegisteredUri(registered: readonly string[], uri: string): boolean {
  const withoutPort = (text: string): string => text.replace(LOOPBACK, '$1$2');
  return URL.canParse(uri) && registered.map(withoutPort).includes(withoutPort(uri));
}

export function originsOf(uris: readonly string[]): string[] {
  const origins = new Set(uris.map((uri) => new URL(uri).origin));
  // What a native app's URI gives, and also what any sandboxed page sends.
  origins.delete('null');
  return [...origins];
}
