import { LeftOut } from '../problems.js';
import { commonHash, commonUser } from './common.js';
import { Fields } from './fields.js';
import type { Format } from './format.js';

/** What `manage.py dumpdata` writes, or the table `auth_user`. */
export const django: Format = {
  recognizes: (fields) =>
    (fields.has('model') && fields.has('fields')) || fields.has('date_joined', 'is_superuser'),

  unwrap(record) {
    const [model, fields] = [record.text('model'), record.nested('fields')];
    if (!model) return record;
    if (/\.(totp|hotp)device$/.test(model))
      throw new LeftOut('It is a second factor, which is not joined to its user.', 'skipped');
    // A dump may hold every model, and the one for users may have any name.
    const isUser = fields.has('password') && fields.has('email', 'username', 'last_login');
    return isUser ? new Fields({ id: record.value('pk'), ...(fields.raw as object) }) : undefined;
  },

  read: (fields) => ({ ...commonUser(fields), password: commonHash(fields) }),
};
