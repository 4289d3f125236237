import type { AppContext } from '../../../core/tenancy/index.js';
import { invalidField } from '../../../platform/index.js';

/** Parsers disagree on backslashes, and some servers decode an escaped slash before routing. */
const AMBIGUOUS_PATH = /^[^?#]*(\\|%2f|%5c)/i;

/** Whether `url` has an entry's exact origin, and its path is that entry's or lies below it. */
export function isAllowedRedirect(url: string, allowed: readonly string[]): boolean {
  if (!URL.canParse(url) || AMBIGUOUS_PATH.test(url)) return false;
  const { origin, pathname, username, password } = new URL(url);
  if (username || password) return false;
  return allowed
    .map((entry) => new URL(entry))
    .some(
      (entry) =>
        entry.origin === origin && `${pathname}/`.startsWith(entry.pathname.replace(/\/?$/, '/')),
    );
}

/** For a request's optional field. Without an application, no address is allowed. */
export function assertAllowedRedirect(
  appContext: AppContext | null,
  field: string,
  url: string | null | undefined,
): void {
  if (url && !isAllowedRedirect(url, appContext?.settings.allowed_redirect_urls ?? []))
    throw invalidField(field, "must be within the application's allowed_redirect_urls");
}
