import { connectionUrl, type Parser } from './setting-parsers.js';

/** A Redis Cluster by some of its nodes, or a primary by the Sentinels that know of it. */
export interface RedisGroup {
  kind: 'cluster' | 'sentinel';
  tls: boolean;
  hosts: { host: string; port: number }[];
  username?: string;
  password?: string;
  /** These are for Sentinel alone. */
  name: string;
  db: number;
  sentinelUsername?: string;
  sentinelPassword?: string;
}

const SCHEMES = ['', '+cluster', '+sentinel'].flatMap((kind) => [`redis${kind}`, `rediss${kind}`]);
const GROUP_URL = /^(rediss?)\+(cluster|sentinel):\/\/([^/?#]*@)?([^/?#]*)(.*)$/;
const DEFAULT_PORTS = { cluster: 6379, sentinel: 26379 };

export const redisUrl: Parser<string> = (value) =>
  redisGroupAt(value) ? value : connectionUrl(...SCHEMES)(value);

/** @returns nothing for the URL of a single server */
export function redisGroupAt(text: string): RedisGroup | undefined {
  const [, scheme, matched, login = '', hosts = '', rest] = GROUP_URL.exec(text) ?? [];
  if (!matched) return undefined;
  const kind = matched as RedisGroup['kind'];
  // A URL has one host, so each is read as a URL of its own.
  const urls = hosts
    .split(',')
    .map((host) => new URL(connectionUrl(...SCHEMES)(`${scheme}://${login}${host}${rest}`)));
  if (urls.some(({ hostname }) => !hostname)) throw new Error('has an empty host in its list');

  const { username, password, pathname, searchParams } = urls[0] as URL;
  const [, name = '', db = '0'] = /^\/([^/]+)(?:\/(\d+))?$/.exec(pathname) ?? [];
  if (kind === 'sentinel' && !name)
    throw new Error("must name the Sentinels' primary, as in redis+sentinel://a,b,c/mymaster");
  if (kind === 'cluster' && !/^\/?0?$/.test(pathname))
    throw new Error('must have no path, because a Redis Cluster has only one database');
  return {
    kind,
    tls: scheme === 'rediss',
    hosts: urls.map(({ hostname, port }) => ({
      host: hostname.replace(/^\[|\]$/g, ''),
      port: Number(port) || DEFAULT_PORTS[kind],
    })),
    username: decodeURIComponent(username) || undefined,
    password: decodeURIComponent(password) || undefined,
    name: decodeURIComponent(name),
    db: Number(db),
    sentinelUsername: searchParams.get('sentinel_username') ?? undefined,
    sentinelPassword: searchParams.get('sentinel_password') ?? undefined,
  };
}
