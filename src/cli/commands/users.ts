import type { Command, Values } from '../command.js';
import { usageError } from '../failure.js';
import {
  argument,
  choice,
  list,
  renamed,
  required,
  secret,
  text,
  time,
  toggle,
  url,
  yesOrNo,
} from '../fields.js';
import type { Api } from '../remote/api.js';
import { endpoint } from '../remote/endpoint.js';
import { IDS, segment, withIds } from '../remote/ids.js';
import { importUsers } from '../remote/import-users.js';
import { actions, filters, history, REASON } from './shared.js';

const USERS = 'organizations/:org/users';
const INVITATIONS = 'organizations/:org/invitations';
const USER = 'users/:user';
const CLAIM = 'applications/:app/claims/:claim';

const STATUSES = ['invited', 'active', 'inactive', 'suspended', 'locked', 'archived'];
const FORMATS = ['auth0', 'keycloak', 'firebase', 'clerk', 'supabase', 'django', 'csv'];
const EMAIL = required(text('email', 'their address'));
const LOCALE = text('locale', 'their language, such as en or pt-BR');
const SCOPE = text('scope', 'where the role holds (default: everywhere)');
const PROFILE = [
  text('username', 'the name that clients know them by; empty removes it'),
  text('given_name', 'their given name'),
  text('family_name', 'their family name'),
  text('nickname', 'what they like to be called'),
  text('phone_number', 'their phone number'),
  LOCALE,
  url('picture', 'their picture'),
];

const ONE = { within: [IDS.org] };
const ROLES = {
  within: [IDS.org, IDS.app],
  columns: ['id', 'slug', 'application_id', 'scope', 'expires_at'],
};

async function invitation(sent: Values, { application_id }: Values, api: Api): Promise<Values> {
  const { roles: names = [], scope, ...rest } = sent;
  if ((names as string[]).length === 0) return rest;
  if (!application_id) throw usageError('--roles needs --app-id.');
  const roles = [];
  for (const name of names as string[]) {
    const { role_id } = await withIds(api, { application_id, role_id: name });
    roles.push({ applicationId: application_id, roleId: role_id, scope });
  }
  return { ...rest, roles };
}

function withoutEmptyUsername(sent: Values): Values {
  return sent.username === '' ? { ...sent, username: null } : sent;
}

function withRoleNames(row: Values): Values {
  const roles = row.roles as { name: string | null; scope: string | null }[];
  const names = roles.map(({ name, scope }) => `${name ?? 'deleted'}${scope ? ` (${scope})` : ''}`);
  return { ...row, roles: names };
}

/** The definition says whether `42` is a number or a text. */
async function claimValue({ value }: Values, ids: Values, api: Api): Promise<Values> {
  const { claim_type } = await api.get<{ claim_type: string }>(
    `applications/${segment(ids.application_id)}/claims/${segment(ids.claim_id)}`,
  );
  try {
    return { value: claim_type === 'string' ? value : (JSON.parse(value as string) as unknown) };
  } catch {
    throw usageError(`--value must be of the claim's type, ${claim_type}, written as in JSON.`);
  }
}

export const USER_COMMANDS: Command[] = [
  endpoint('user create', 'Create an active user', `POST ${USERS}`, {
    fields: [EMAIL, secret('password', 'their password'), ...PROFILE],
    body: withoutEmptyUsername,
  }),
  endpoint('user invite', 'Invite someone by mail', `POST ${USERS}/invite`, {
    within: [{ ...IDS.app, help: 'the application that --roles belong to' }],
    fields: [
      EMAIL,
      renamed('name', text('displayName', 'how the mail addresses them')),
      renamed('message', text('personalMessage', 'a personal message')),
      LOCALE,
      list('roles', 'ids or slugs of roles that they get on accepting'),
      SCOPE,
      renamed(
        'redirect-url',
        url('redirectUrl', 'where it leads: see `user invitation destinations`'),
      ),
    ],
    body: invitation,
  }),
  endpoint('user invitation list', "List an organization's invitations", `GET ${INVITATIONS}`, {
    fields: [
      text('search', 'only addresses that contain this'),
      choice('status', 'only those with this status', ['pending', 'expired']),
    ],
    paging: 'pages',
    columns: ['id', 'email', 'status', 'roles', 'inviter_name', 'expires_at'],
    row: withRoleNames,
  }),
  endpoint(
    'user invitation resend',
    'Mail a new link, which voids the old one',
    `POST ${INVITATIONS}/:invitation/resend`,
  ),
  endpoint(
    'user invitation withdraw',
    'Withdraw an invitation',
    `DELETE ${INVITATIONS}/:invitation`,
    {
      confirm: 'withdraw the invitation :invitation?',
    },
  ),
  endpoint(
    'user invitation destinations',
    'List where an invitation may lead',
    'GET organizations/:org/invitation-destinations',
    {
      columns: ['name', 'url'],
    },
  ),
  {
    name: 'user import',
    summary: "Import another system's users, with their passwords",
    fields: [
      argument(text('file', 'CSV, JSON or NDJSON, which may be gzipped')),
      required(IDS.org),
      choice('format', 'default: detected; csv is any table', FORMATS),
      text('hash_config', "Firebase's password hash parameters", 'file'),
      toggle('dry_run', 'only report what would happen'),
      toggle('force_enrollment', 'whoever loses a second factor must set one up at sign-in'),
    ],
    run: importUsers,
  },
  endpoint('user list', "List an organization's users", `GET ${USERS}`, {
    fields: [
      ...filters(STATUSES, ['email', 'given_name', 'family_name', 'last_login_at']),
      text('username', 'only the one with this username'),
      yesOrNo('two_factor_enabled', 'only those with a second factor'),
    ],
    paging: 'pages',
    columns: ['id', 'email', 'given_name', 'family_name', 'status', 'last_login_at'],
  }),
  endpoint('user show', 'Show a user', `GET ${USER}`, ONE),
  endpoint('user update', 'Change their profile', `PUT ${USER}`, {
    ...ONE,
    fields: PROFILE,
    body: withoutEmptyUsername,
  }),
  history('user', USER, ONE),
  endpoint('user export', 'Print all that is held about them, as JSON', `GET ${USER}/export`, {
    ...ONE,
    alwaysJson: true,
  }),
  ...actions(
    'user',
    USER,
    {
      'set-password': [
        'Replace their password',
        {
          fields: [required(secret('password', 'the new password'))],
          confirm: 'replace the password of :user?',
        },
      ],
      purge: [
        'Erase their personal data for good',
        { confirm: 'erase all personal data of :user? This cannot be undone.' },
      ],
      activate: ['Let an inactive user in again'],
      deactivate: ['Switch the account off', { confirm: 'deactivate :user, and sign them out?' }],
      reactivate: ['Switch the account on again'],
      suspend: ['Suspend them', { fields: [REASON], confirm: 'suspend :user, and sign them out?' }],
      unsuspend: ['End a suspension'],
      lock: ['Lock the account', { fields: [REASON], confirm: 'lock :user, and sign them out?' }],
      unlock: ['Lift a lock, or one that wrong passwords caused'],
      archive: ['Close the account for good', { confirm: 'archive :user? This cannot be undone.' }],
    },
    ONE,
  ),

  endpoint('user roles list', 'List their roles', `GET ${USER}/roles`, { ...ROLES, ...ONE }),
  endpoint('user roles assign', 'Give them a role', `POST ${USER}/roles`, {
    ...ROLES,
    fields: [required(IDS.role), SCOPE, time('expires_at', 'when it ends')],
    body: ({ role_id, ...terms }) => ({ roleId: role_id, ...terms }),
  }),
  endpoint('user roles remove', 'Take a role from them', `DELETE ${USER}/roles/:role`, {
    ...ROLES,
    fields: [SCOPE],
    confirm: 'take the role :role from :user?',
  }),

  endpoint('user claims list', 'List their claim values', `GET applications/:app/claims/${USER}`, {
    ...ONE,
    columns: ['claim_id', 'claim_name', 'value'],
  }),
  endpoint('user claims set', 'Set a claim value', `PUT ${CLAIM}/${USER}`, {
    ...ONE,
    fields: [required(text('value', 'text, or for any other type of claim JSON'))],
    body: claimValue,
  }),
  endpoint('user claims remove', 'Remove a claim value', `DELETE ${CLAIM}/${USER}`, {
    ...ONE,
    confirm: 'remove the value of :claim for :user?',
  }),

  endpoint('user 2fa status', 'Show their second factors', `GET ${USER}/2fa/status`, ONE),
  ...actions(
    'user 2fa',
    `${USER}/2fa`,
    {
      disable: ['Remove their factors', { confirm: 'remove the second factors of :user?' }],
      reset: [
        'Remove their factors, and make them set up another',
        { confirm: 'remove the second factors of :user?' },
      ],
    },
    ONE,
  ),
];
