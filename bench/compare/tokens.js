// The token endpoint, beside oidc-provider and beside the signature that neither can avoid.
import { generateKeyPairSync, randomBytes, sign } from 'node:crypto';
import { startOidcProvider } from '../peers/index.js';
import { Deployment } from '../support/deployment.js';
import { compete, CONNECTIONS, inProcess, overHttp } from '../support/rounds.js';
import { doorwellClient, MACHINE_SCOPE, OAuthClient } from './oauth.js';

/** One for each connection, and some to be spoilt in checking that a replay is refused. */
const FAMILIES = CONNECTIONS + 2;

async function contenders(server, client, tokens) {
  return {
    machine: overHttp(server, await client.machineTokens()),
    refresh: overHttp(server, await client.refreshes(tokens)),
  };
}

async function doorwell(defer, options) {
  const deployment = await Deployment.start(defer, options);
  const { client, tokens } = await doorwellClient(deployment, FAMILIES);
  return contenders(deployment, client, tokens);
}

async function oidcProvider(defer, userTokenFormat) {
  const options = { userTokenFormat, scope: MACHINE_SCOPE, families: FAMILIES };
  const peer = await startOidcProvider(defer, options);
  return contenders(peer, await OAuthClient.discover(peer.issuer, peer.client), peer.tokens);
}

function oneSignature() {
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const payload = randomBytes(500);
  return inProcess(() => sign('sha256', payload, privateKey));
}

export async function compareTokens(defer, targets, pace) {
  const [ours, embedded] = [await doorwell(defer), await doorwell(defer, { stores: 'embedded' })];
  const twoWorkers = await doorwell(defer, { workers: 2 });
  const [peer, opaque] = [await oidcProvider(defer, 'jwt'), await oidcProvider(defer, 'opaque')];

  const { ratio: machine } = await compete(
    'client_credentials, RS256',
    {
      'one signature': oneSignature(),
      'oidc-provider': peer.machine,
      Doorwell: ours.machine,
      'Doorwell, two workers': twoWorkers.machine,
      'Doorwell, embedded': embedded.machine,
    },
    pace,
  );
  const name = 'client_credentials';
  targets.atLeast(`${name}: oidc-provider / Doorwell`, machine('oidc-provider', 'Doorwell'), 1.4);
  targets.atLeast(
    `${name} a second: two workers / oidc-provider`,
    machine('Doorwell, two workers', 'oidc-provider', 'per second'),
    1.4,
  );
  targets.note(`${name}: Doorwell / one signature`, machine('Doorwell', 'one signature'));

  const { ratio: refresh } = await compete(
    'Refresh with rotation and an ID token',
    {
      'oidc-provider': peer.refresh,
      'oidc-provider, opaque access token': opaque.refresh,
      Doorwell: ours.refresh,
      'Doorwell, two workers': twoWorkers.refresh,
      'Doorwell, embedded': embedded.refresh,
    },
    pace,
  );
  targets.atLeast('refresh: oidc-provider / Doorwell', refresh('oidc-provider', 'Doorwell'), 1.3);
  targets.note(
    'refresh: the same with its opaque token',
    refresh('oidc-provider, opaque access token', 'Doorwell'),
  );
}
