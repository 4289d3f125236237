import type { Type } from '@nestjs/common';
import type { ClientRequest } from '../client-authentication/client-authenticator.js';
import type { TokensView } from './token.dto.js';

/** What the token endpoint does for one `grant_type`. */
export interface GrantHandler {
  /** The client is authenticated by now, and may use this grant type. */
  exchange(caller: ClientRequest): Promise<TokensView>;
}

export interface GrantHandlerClass extends Type<GrantHandler> {
  /** The form fields that it reads, for the API's description. */
  readonly parameters: readonly string[];
}
