import { Choice, Integer, Text } from '../../../platform/index.js';

/** RFC 6749 §5.1 */
export class TokensView {
  @Text() access_token!: string;
  @Choice(['Bearer']) token_type!: 'Bearer';
  @Integer() expires_in!: number;
  @Text() scope!: string;
  @Text({ optional: true }) refresh_token?: string;
  @Text({ optional: true }) id_token?: string;
}
