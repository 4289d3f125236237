import type { ForeignHash } from '../../../authentication/credentials/index.js';
import { normalizeEmail } from '../../../platform/index.js';
import { commonUser } from './common.js';
import type { Fields } from './fields.js';
import type { Format } from './format.js';
import { base64Of, firebaseScrypt, hashIn, pbkdf2, unknownAlgorithm } from './hashes.js';

/** The CSV that Clerk's dashboard exports. */
export const clerk: Format = {
  recognizes: (fields) => fields.has('primary_email_address', 'password_hasher'),

  read(fields) {
    const digest = fields.text('password_digest');
    const password = digest === undefined ? digest : hashOf(digest, fields.text('password_hasher'));
    return { ...commonUser(fields), verified: isVerified(fields), password };
  },
};

function isVerified(fields: Fields): boolean {
  const primary = normalizeEmail(fields.text('primary_email_address', 'email') ?? '');
  const lists = [fields.value('verified_email_addresses')].flat();
  const addresses = lists.flatMap((list) => (typeof list === 'string' ? list.split(/[|,;]/) : []));
  return addresses.map(normalizeEmail).includes(primary);
}

/** Two of Clerk's notations look like Django's and are not, so the hasher's name decides. */
function hashOf(digest: string, hasher: string = 'bcrypt'): ForeignHash {
  const parts = digest.split('$');
  switch (hasher) {
    case 'md5':
    case 'sha256':
      return { kind: 'digest', digest: hasher, key: base64Of(digest, 'hex') };
    case 'pbkdf2_sha256':
      return pbkdf2('sha256', parts[1], base64Of(parts[2]), base64Of(parts[3]));
    case 'pbkdf2_sha1':
      return pbkdf2('sha1', parts[1], base64Of(parts[2], 'utf8'), base64Of(parts[3], 'hex'));
    case 'scrypt_firebase': {
      const [key, salt, signerKey = '', saltSeparator = '', rounds, memoryCost] = parts;
      const costs = { rounds: Number(rounds), memoryCost: Number(memoryCost) };
      return firebaseScrypt(key, salt, { signerKey, saltSeparator, ...costs });
    }
    case 'argon2i':
    case 'argon2id':
    case 'bcrypt':
    case 'bcrypt_sha256_django':
    case 'ldap_ssha':
    case 'pbkdf2_sha256_django':
    case 'scrypt_werkzeug':
      return hashIn(digest);
    default:
      throw unknownAlgorithm(hasher);
  }
}
