import { createRequire } from 'node:module';
import type { Command, Context, Values } from '../command.js';
import { EXIT, Failure, usageError } from '../failure.js';
import { yesOrNo } from '../fields.js';
import { changeCredentials, type Login } from '../remote/credentials.js';
import { revokeTokens } from '../remote/tokens.js';

export function version(): string {
  // The path is that from the built file, under dist.
  const manifest: unknown = createRequire(import.meta.url)('../../../../package.json');
  return (manifest as { version: string }).version;
}

interface Operator {
  user: { id: string; email: string };
  permissions: string[];
}

/** As many characters as the dashboard shows of a key. */
const KEY_PREFIX_LENGTH = 12;

async function whoami(_: Values, { api, terminal }: Context): Promise<void> {
  const { server, apiKey } = api;
  try {
    const { user, permissions } = await api.get<Operator>('/api/dashboard/me');
    terminal.show({ server, id: user.id, email: user.email, permissions });
  } catch (error) {
    // A key is nobody, so this is how the route answers a good one. A bad one gets a 401.
    const isKnown =
      error instanceof Failure && error.refusal?.code === 'AUTHZ_INSUFFICIENT_PERMISSIONS';
    if (!apiKey || !isKnown) throw error;
    terminal.show({ server, api_key: apiKey.slice(0, KEY_PREFIX_LENGTH) });
  }
}

async function login({ browser }: Values, context: Context): Promise<void> {
  const { api } = context;
  if (api.apiKey)
    throw usageError('DOORWELL_API_KEY is set, and would be used in place of a login.');
  const { signIn } = await import('../remote/login.js');
  const replaced = await store(api.server, await signIn(context, browser as boolean | undefined));
  if (replaced) await endOnServer(replaced, context);
  await whoami({}, context);
}

async function logout(_: Values, context: Context): Promise<void> {
  const { api, terminal } = context;
  const ended = await store(api.server, undefined);
  if (!ended) return terminal.note(`Not signed in to ${api.server}.`);
  if (await endOnServer(ended, context)) terminal.note(`Signed out of ${api.server}.`);
  else process.exitCode = EXIT.unavailable;
}

/** @returns the login that was stored until now */
function store(server: string, next: Login | undefined): Promise<Login | undefined> {
  return changeCredentials((credentials) => {
    const previous = credentials.servers[server];
    if (next) {
      credentials.servers[server] = next;
      credentials.current = server;
    } else {
      delete credentials.servers[server];
    }
    return previous;
  });
}

async function endOnServer(ended: Login, { api, terminal }: Context): Promise<boolean> {
  try {
    await revokeTokens(api, ended);
    return true;
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    terminal.note(`The old login is gone from here, but not from the server. ${error.message}`);
    return false;
  }
}

export const SESSION_COMMANDS: Command[] = [
  {
    name: 'login',
    summary: 'Sign in to a server as an operator',
    fields: [
      yesOrNo(
        'browser',
        'open a browser (default, except in a container); otherwise you paste a URL',
      ),
    ],
    run: login,
  },
  { name: 'logout', summary: 'End the stored login', run: logout },
  { name: 'whoami', summary: 'Show who you are, and what you may do', run: whoami },
  {
    name: 'health',
    summary: 'Show the state of the server and its stores',
    async run(_, { api, terminal }) {
      const health = await api.getPublic<Values>('/health');
      terminal.show(health);
      if (health.status !== 'ok') process.exitCode = EXIT.unavailable;
    },
  },
  {
    name: 'version',
    summary: 'Show the version of this command',
    run: (_, { terminal }) => terminal.show({ version: version(), node: process.versions.node }),
  },
];
