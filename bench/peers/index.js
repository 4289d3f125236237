// Installs and starts the servers that Doorwell is compared with.
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { freePort, scratchDirectory, serve } from '../support/processes.js';
import { newDatabase } from '../support/stores.js';

const OPA_VERSION = '1.17.0';
const CERBOS_VERSION = '0.51.0';
const here = (name) => path.join(import.meta.dirname, name);

function writeJson(defer, value) {
  const file = path.join(scratchDirectory(defer), 'data.json');
  fs.writeFileSync(file, JSON.stringify(value));
  return file;
}

/** @param commandFor given the port to listen on */
async function startPeer(defer, commandFor, probePath, more = {}) {
  const port = await freePort();
  const probe = `http://127.0.0.1:${port}${probePath}`;
  const { pid } = await serve(defer, commandFor(port), {
    env: { NODE_ENV: 'production', ...more },
    probe,
  });
  return { nodes: [{ pid, port }] };
}

function findOpa() {
  if (process.env.OPA) return process.env.OPA;
  const prefix = here(`installed/opa-${OPA_VERSION}`);
  const program = path.join(prefix, 'bin/opa');
  if (fs.existsSync(program)) return program;
  if (spawnSync('micromamba', ['--version']).error)
    throw new Error(
      'Install micromamba, which fetches OPA, or set OPA to the path of its program.',
    );
  const source = ['--override-channels', '--channel', 'conda-forge', `opa=${OPA_VERSION}`];
  execFileSync('micromamba', ['create', '--yes', '--quiet', '--prefix', prefix, ...source]);
  return program;
}

/** With no authentication and no request log, and its data laid out for lookups by key. */
export function startOpa(defer, document) {
  const options = ['--log-level=error', '--skip-version-check', '--optimize-store-for-read-speed'];
  const files = [here('rbac.rego'), writeJson(defer, document)];
  const command = (port) => [findOpa(), 'run', '--server', `--addr=127.0.0.1:${port}`];
  return startPeer(defer, (port) => [...command(port), ...options, ...files], '/health');
}

/** The program itself, from its makers' package: their launcher would add a process of Node. */
function findCerbos() {
  const [prefix, build] = [
    here(`installed/cerbos-${CERBOS_VERSION}`),
    `cerbos-linux-${process.arch}`,
  ];
  const program = path.join(prefix, 'node_modules/@cerbos', build, build);
  if (!fs.existsSync(program))
    execFileSync('npm', [
      'install',
      '--ignore-scripts',
      '--no-audit',
      '--prefix',
      prefix,
      `cerbos@${CERBOS_VERSION}`,
    ]);
  return program;
}

/** With no authentication, audit log, metrics or request log. */
export async function startCerbos(defer, policies) {
  const directory = scratchDirectory(defer);
  for (const [n, policy] of policies.entries())
    fs.writeFileSync(path.join(directory, `${n}.json`), JSON.stringify(policy));
  const grpcListenAddr = `127.0.0.1:${await freePort()}`;
  const command = (port) => {
    const config = writeJson(defer, {
      server: { httpListenAddr: `127.0.0.1:${port}`, grpcListenAddr, metricsEnabled: false },
      storage: { driver: 'disk', disk: { directory, watchForChanges: false } },
      telemetry: { disabled: true },
    });
    return [findCerbos(), 'server', `--config=${config}`, '--log-level=error'];
  };
  return startPeer(defer, command, '/_cerbos/health', { CERBOS_NO_TELEMETRY: '1' });
}

export function startFastify(defer, document) {
  const file = writeJson(defer, document);
  return startPeer(defer, (port) => [process.execPath, here('fastify.js'), port, file], '/');
}

export async function startOidcProvider(defer, options) {
  const database = await newDatabase(defer);
  const client = { client_id: 'benchmark', client_secret: crypto.randomUUID() };
  const tokensFile = writeJson(defer, []);
  const given = JSON.stringify({ ...options, client, tokensFile, databaseUrl: database.url });
  const { nodes } = await startPeer(
    defer,
    (port) => [process.execPath, here('oidc-provider.js'), port, given],
    '/jwks',
  );
  return {
    nodes,
    storePids: [database.serverPid()],
    issuer: `http://127.0.0.1:${nodes[0].port}`,
    client,
    tokens: JSON.parse(fs.readFileSync(tokensFile, 'utf8')),
  };
}
