import type { ForeignHash, ImportedTotp } from '../../../authentication/credentials/index.js';
import { badFile, LeftOut } from '../problems.js';
import { commonUser } from './common.js';
import type { Fields } from './fields.js';
import type { Format, ReadUser } from './format.js';
import { base64Of, hashIn, pbkdf2, unknownAlgorithm } from './hashes.js';
import { fromBase32, totpOf } from './totp.js';

const MARKS = ['credentials', 'createdTimestamp', 'realmRoles', 'requiredActions'];

/** A realm's export, or one of its files of users. */
export const keycloak: Format = {
  recognizes: (fields) =>
    fields.has(...MARKS, 'serviceAccountClientId') || (fields.has('realm') && !fields.has('email')),

  read(fields) {
    if (fields.has('realm') && !fields.has('username', 'email'))
      throw badFile('holds realms, not users: export one realm with `kc.sh export --realm`');
    if (fields.value('serviceAccountClientId'))
      throw new LeftOut('It is the service account of a client.', 'skipped');

    const user: ReadUser = commonUser(fields);
    const credentials = fields.list('credentials');
    const ofType = (...types: string[]): Fields[] =>
      credentials.filter((credential) =>
        types.includes(credential.text('type')?.toLowerCase() ?? ''),
      );

    const [password] = ofType('password');
    const { value } = (password?.raw ?? {}) as { value?: unknown };
    if (typeof value === 'string' && value !== '') user.plainPassword = value;
    else if (password) user.password = hashOf(password);

    const [otp] = ofType('otp', 'totp', 'hotp');
    if (otp) user.totp = keyOf(otp);
    if (credentials.some((credential) => credential !== password && credential !== otp))
      user.notes.push('Of their credentials, only a password and one TOTP key can be kept.');
    return user;
  },
};

function hashOf(credential: Fields): ForeignHash {
  const [secret, data] = [credential.nested('secretData'), credential.nested('credentialData')];
  const [algorithm = '', iterations] = [data.text('algorithm'), data.integer('hashIterations')];
  const value = secret.text('value') ?? '';
  if (algorithm === 'bcrypt') return hashIn(value); // from a widely used extension
  const [salt, key] = [base64Of(secret.text('salt')), base64Of(value)];
  if (algorithm.startsWith('pbkdf2'))
    return pbkdf2(algorithm.slice('pbkdf2-'.length) || 'sha1', iterations, salt, key);
  if (algorithm !== 'argon2') throw unknownAlgorithm(algorithm);

  const parameters = data.nested('additionalParameters');
  const setting = (name: string): string => String([parameters.value(name)].flat()[0]);
  const parts = [
    `argon2${setting('type')}`,
    `v=${setting('version') === '1.0' ? 16 : 19}`,
    `m=${setting('memory')},t=${iterations},p=${setting('parallelism')}`,
    ...[salt, key].map((bytes) => bytes.replaceAll('=', '')),
  ];
  return { kind: 'argon2', hash: `$${parts.join('$')}` };
}

function keyOf(credential: Fields): ImportedTotp {
  const data = credential.nested('credentialData');
  if (data.text('subType') === 'hotp')
    throw new LeftOut('Their authenticator counts presses (HOTP), and only TOTP can be kept.');
  const value = credential.nested('secretData').text('value') ?? '';
  const key = data.text('secretEncoding') === 'BASE32' ? fromBase32(value) : Buffer.from(value);
  return totpOf(key, {
    algorithm: data.text('algorithm'),
    digits: data.integer('digits'),
    period: data.integer('period'),
  });
}
