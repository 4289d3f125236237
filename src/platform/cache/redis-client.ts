import { Cluster, Redis, type RedisOptions } from 'ioredis';
import { redisGroupAt } from '../config/index.js';

export type RedisClient = Redis | Cluster;

const CONNECT_TIMEOUT_MS = 2000;

/** What to do about an error, by its code and message. */
const HINTS: [RegExp, string][] = [
  [/MOVED|CROSSSLOT/, 'This is a Redis Cluster: start REDIS_URL with redis+cluster://'],
  [/cluster support disabled/, 'This is no Redis Cluster: start REDIS_URL with redis://'],
  [/unknown command/, 'If this is a Sentinel, start REDIS_URL with redis+sentinel://'],
  [/NOAUTH|WRONGPASS/, 'Check the user name and the passwords in REDIS_URL'],
  [/NOPERM|can't run this command|ACL/, "The user's ACL must allow this command and key"],
  [/\bOOM\b/, 'Raise maxmemory, and keep maxmemory-policy at noeviction'],
  [/READONLY/, 'REDIS_URL must lead to the primary'],
  [/self.signed cert|unable to (verify|get)/, 'For a private CA, set NODE_EXTRA_CA_CERTS'],
  [
    /All sentinels are unreachable|Failed to refresh slots/,
    'Check the hosts in REDIS_URL. With TLS and a private CA, set NODE_EXTRA_CA_CERTS',
  ],
];

export function redisHint(error: Error & { lastNodeError?: Error }): string | undefined {
  return HINTS.find(([sign]) => sign.test(`${error.message} ${error.lastNodeError?.message}`))?.[1];
}

/** A client for one server, a Cluster, or the primary that Sentinels name. It never gives up. */
export function createRedisClient(url: string, own: RedisOptions): RedisClient {
  const options = {
    connectTimeout: CONNECT_TIMEOUT_MS,
    // After a failover the address leads elsewhere, and this connection to a replica.
    reconnectOnError: ({ message }: Error) => message.includes('READONLY'),
    ...own,
  };
  const group = redisGroupAt(url);
  if (!group) return new Redis(url, { ...options, retryStrategy: reconnectDelay });

  const { hosts, username, password } = group;
  const tls = group.tls ? {} : undefined;
  if (group.kind === 'cluster') {
    const { lazyConnect, enableOfflineQueue = true, ...forNodes } = options;
    return new Cluster(hosts, {
      lazyConnect,
      enableOfflineQueue,
      // A client that does not wait for a connection does not wait for a failover either.
      ...(!enableOfflineQueue && { retryDelayOnFailover: 0, retryDelayOnClusterDown: 0 }),
      clusterRetryStrategy: reconnectDelay,
      slotsRefreshInterval: 5000,
      // A certificate is for the name, so that must reach the socket unresolved.
      dnsLookup: (host, done) => done(null, host),
      redisOptions: { ...forNodes, username, password, tls },
    });
  }
  return new Redis({
    ...options,
    retryStrategy: reconnectDelay,
    username,
    password,
    tls,
    db: group.db,
    name: group.name,
    sentinels: hosts,
    sentinelUsername: group.sentinelUsername,
    sentinelPassword: group.sentinelPassword,
    sentinelTLS: tls,
    enableTLSForSentinelMode: group.tls,
    sentinelCommandTimeout: CONNECT_TIMEOUT_MS,
    sentinelRetryStrategy: reconnectDelay,
    failoverDetector: true,
  });
}

function reconnectDelay(attempt: number): number {
  return Math.min(attempt * 100, 2000);
}
