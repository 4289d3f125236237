import type { FormatName } from '../user-import.entity.js';
import { auth0 } from './auth0.js';
import { clerk } from './clerk.js';
import { commonHash, commonUser } from './common.js';
import { django } from './django.js';
import type { Fields } from './fields.js';
import { firebase } from './firebase.js';
import type { Format } from './format.js';
import { keycloak } from './keycloak.js';
import { supabase } from './supabase.js';

/** Any table with an address and a hash, as CSV or JSON. */
const csv: Format = {
  recognizes: () => true,
  read: (fields) => ({ ...commonUser(fields), password: commonHash(fields) }),
};

/** In the order that they are tried. */
export const FORMATS: Record<FormatName, Format> = {
  django,
  clerk,
  supabase,
  keycloak,
  firebase,
  auth0,
  csv,
};

const NAMES = Object.keys(FORMATS) as FormatName[];

export const formatOf = (fields: Fields): FormatName =>
  NAMES.find((name) => FORMATS[name].recognizes(fields)) ?? 'csv';
