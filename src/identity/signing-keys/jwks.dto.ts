import { NestedList, Text } from '../../platform/index.js';
import type { KeySet } from './signing-keys.service.js';

class JwkView {
  @Text() kid!: string;
  @Text() use!: string;
  @Text() alg!: string;
  @Text() kty?: string;
  @Text({ optional: true }) n?: string;
  @Text({ optional: true }) e?: string;
  @Text({ optional: true }) crv?: string;
  @Text({ optional: true }) x?: string;
  @Text({ optional: true }) y?: string;
}

export class JwksView {
  @NestedList(JwkView) keys!: JwkView[];
}

export function jwksView({ published }: KeySet): JwksView {
  return {
    keys: published.map(({ id, algorithm, publicKey }) => ({
      ...publicKey.export({ format: 'jwk' }),
      kid: id,
      use: 'sig',
      alg: algorithm,
    })),
  };
}
