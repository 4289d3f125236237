import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { errorCodesIn, eventTypesIn, readSource } from './source-names.js';

const preload = (name) => ({ NODE_OPTIONS: `--import=${new URL(name, import.meta.url)}` });

/** The settings for a server whose surface is to be read. */
export const ROUTE_PROBE = preload('route-probe.js');

/** Fastify adds a HEAD to each GET, and Swagger UI has files of its own. */
const THE_FRAMEWORKS = /^HEAD | \/docs\/(?!openapi)/;

const sorted = (names) => [...new Set(names)].sort();

/** All that a program can rely on, from a built checkout and its running server. */
export async function readSurface(checkout, url) {
  const get = async (route) => (await fetch(url + route)).json();
  const bin = path.join(checkout, 'dist/src/cli/bin.js');
  const cli = (args, env = {}) =>
    execFileSync(process.execPath, [bin, ...args], { env }).toString();
  const help = cli(['--help']);
  const source = readSource(checkout);
  // test/platform/settings.spec.ts holds this file to the settings that are read.
  const example = fs.readFileSync(path.join(checkout, '.env.example'), 'utf8');
  const routes = (await get('/route-probe')).filter((route) => !THE_FRAMEWORKS.test(route));
  return {
    openapi: await get('/docs/openapi.json'),
    surface: {
      routes: sorted(routes.map((route) => route.replace(/:\w+/g, '{}'))),
      errorCodes: sorted(errorCodesIn(source)),
      eventTypes: sorted(eventTypesIn(source)),
      settings: sorted([...example.match(/(?<=^#)\w+(?==)/gm), ...help.match(/DOORWELL_\w+/g)]),
      commands: JSON.parse(cli([], preload('cli-probe.js'))),
    },
  };
}
