export const SUPER_ADMIN = 'super-admin';

/** Another name for `super-admin`, which no role of the built-in application may take. */
export const SUPER_ADMIN_ALIAS = 'admin';

const ORGANIZATIONS = ['org:read', 'org:create', 'org:update', 'org:suspend', 'org:archive'];
const USERS = ['user:create', 'user:update', 'user:invite', 'user:purge', 'role:assign'];
const HELP_DESK = ['user:read', 'user:suspend', 'user:2fa', 'session:read', 'session:revoke'];
const APPLICATIONS = ['app:read', 'app:create', 'app:update', 'app:archive'];
const CLIENTS = ['client:read', 'client:create', 'client:update', 'client:revoke'];
const OVERSIGHT = ['stats:read', 'config:read', 'key:read', 'audit:read'];
const SYSTEM = ['config:write', 'key:rotate', 'import:write'];

export const OPERATOR_PERMISSIONS: readonly string[] = [
  ORGANIZATIONS,
  USERS,
  HELP_DESK,
  APPLICATIONS,
  CLIENTS,
  OVERSIGHT,
  SYSTEM,
].flat();

/** The system roles of the built-in application. */
export const OPERATOR_ROLES = [
  {
    name: SUPER_ADMIN,
    display_name: 'Super admin',
    description: 'Does everything, and manages the other operators.',
    permissions: [...OPERATOR_PERMISSIONS],
  },
  {
    name: 'org-manager',
    display_name: 'Organization manager',
    description: 'Manages organizations and their users.',
    permissions: [...ORGANIZATIONS, ...USERS, ...HELP_DESK, 'app:read', 'stats:read'],
  },
  {
    name: 'app-manager',
    display_name: 'Application manager',
    description: 'Manages applications and their clients.',
    permissions: ['org:read', ...APPLICATIONS, ...CLIENTS],
  },
  {
    name: 'auditor',
    display_name: 'Auditor',
    description: 'Reads everything and changes nothing.',
    permissions: ['org:read', 'user:read', 'app:read', 'client:read', 'session:read', ...OVERSIGHT],
  },
  {
    name: 'support',
    display_name: 'Support',
    description: 'Helps users who are locked out or whose account is at risk.',
    permissions: ['org:read', ...HELP_DESK],
  },
];
