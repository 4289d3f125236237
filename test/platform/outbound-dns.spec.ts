// The resolver asks a fake name server on loopback. Nothing connects to the answers.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { dnsResolver } from '../../src/platform/outbound/resolvers.js';

const [A, AAAA] = [1, 28];
const V4 = '7f000001';
const V6 = '1'.padStart(32, '0');
let nameServer;

/** RFC 1035 §4.1: the query's id and question, then at most one record. */
function reply(query, records) {
  const end = query.indexOf(0, 12) + 5;
  const type = query.readUInt16BE(end - 4);
  const data = records[type];
  const word = (number) => number.toString(16).padStart(4, '0');
  const header = `${query.toString('hex', 0, 2)}81800001${word(data ? 1 : 0)}00000000`;
  const record = data ? `c00c${word(type)}000100000000${word(data.length / 2)}${data}` : '';
  return Buffer.from(header + query.toString('hex', 12, end) + record, 'hex');
}

async function resolveWith(onQuery, signal = new AbortController().signal) {
  nameServer = createSocket('udp4', onQuery);
  await once(nameServer.bind(0, '127.0.0.1'), 'listening');
  return dnsResolver([`127.0.0.1:${nameServer.address().port}`])('hooks.test', signal);
}

const serving = (records) => (query, peer) =>
  nameServer.send(reply(query, records), peer.port, peer.address);

afterEach(() => void nameServer.close());

test.each([
  [['127.0.0.1', '::1'], { [A]: V4, [AAAA]: V6 }],
  [['127.0.0.1'], { [A]: V4 }],
  [['::1'], { [AAAA]: V6 }],
])('finds %j', async (addresses, records) => {
  expect(await resolveWith(serving(records))).toEqual(addresses);
});

test('fails for a name without addresses', async () => {
  await expect(resolveWith(serving({}))).rejects.toMatchObject({ code: 'ENODATA' });
});

test('stops asking when it is aborted', async () => {
  const controller = new AbortController();
  await expect(resolveWith(() => controller.abort(), controller.signal)).rejects.toMatchObject({
    code: 'ECANCELLED',
  });
});
