import type { Session } from '../../../authentication/sessions/index.js';
import type { AuthorizationRequest } from './authorization-request.js';

/** @param askedAt when the request first arrived; a sign-in since then was made for it */
type Rule = (request: AuthorizationRequest, session: Session, askedAt: number) => boolean;

/** Why a session that the client would admit is still not enough (OpenID Connect Core §3.1.2.1). */
const REASONS_TO_SIGN_IN: readonly Rule[] = [isPrompted, isTooOld, isSomeoneElse];

export function mustSignIn(
  request: AuthorizationRequest,
  session: Session,
  askedAt: number,
): boolean {
  return (
    !signedInSince(session, askedAt) &&
    REASONS_TO_SIGN_IN.some((rule) => rule(request, session, askedAt))
  );
}

function signedInSince({ authenticatedAt }: Session, time: number): boolean {
  return authenticatedAt.getTime() > time;
}

function isPrompted({ prompts }: AuthorizationRequest): boolean {
  return ['login', 'select_account', 'create'].some((prompt) => prompts.includes(prompt));
}

function isTooOld({ maxAge }: AuthorizationRequest, session: Session, askedAt: number): boolean {
  return maxAge !== undefined && !signedInSince(session, askedAt - maxAge * 1000);
}

export function isSomeoneElse(
  { expectedUserId }: AuthorizationRequest,
  { userId }: Session,
): boolean {
  return expectedUserId !== undefined && expectedUserId !== userId;
}
