// A module may import only from those listed before it, and only through their index.ts.
const FLOORS = [
  ['platform'],
  ['events', 'tenancy', 'mail'],
  ['users', 'clients', 'signing-keys', 'webhooks'],
  ['authorization', 'api-keys', 'claims', 'sessions', 'credentials'],
  ['pages', 'sign-in'],
  ['oidc', 'launcher', 'federation'],
  ['invitations', 'privacy', 'imports', 'provisioning', 'stats', 'account', 'console'],
  ['access', 'bootstrap', 'cli'],
];
const MODULES = FLOORS.flat();

export default {
  forbidden: [
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
    { name: 'no-unresolved-imports', severity: 'error', from: {}, to: { couldNotResolve: true } },
    {
      name: 'no-dev-dependencies',
      severity: 'error',
      from: {},
      to: {
        dependencyTypes: ['npm-dev', 'npm-no-pkg'],
        dependencyTypesNot: ['type-only', 'npm'],
        pathNot: '@types/',
      },
    },
    {
      name: 'every-module-has-a-floor',
      severity: 'error',
      from: { path: '^src/[^/]+/', pathNot: `^src/(${MODULES.join('|')})/` },
      to: {},
    },
    {
      name: 'through-the-index',
      severity: 'error',
      from: { path: '^src/([^/]+)' },
      to: { path: '^src/[^/]+/', pathNot: ['^src/$1/', '^src/[^/]+/index\\.ts$'] },
    },
    {
      name: 'embedded-database-stays-hidden',
      severity: 'error',
      from: { pathNot: '^src/platform/(stores\\.ts|database/embedded/)' },
      to: { path: '^src/platform/database/embedded/' },
    },
    // The command line starts the server, so it alone may import the files that assemble it.
    ...MODULES.slice(0, -1).map((name, index) => ({
      name: `${name}-imports-only-downwards`,
      severity: 'error',
      from: { path: `^src/${name}/` },
      to: { path: '^src/', pathNot: `^src/(${MODULES.slice(0, index + 1).join('|')})/` },
    })),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    preserveSymlinks: true,
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'require', 'node', 'default'],
    },
  },
};
