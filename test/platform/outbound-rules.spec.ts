// Pure functions only: nothing here resolves a name or opens a connection.
import { findForbiddenAddress, isPublicAddress } from '../../src/platform/outbound/addresses.js';
import { OutboundHttp } from '../../src/platform/outbound/index.js';

const PUBLIC_V4 = [
  '1.1.1.1',
  '9.255.255.255',
  '11.0.0.0',
  '100.128.0.0',
  '172.32.0.0',
  '223.255.255.255',
];
const OTHER_V4 = [
  ...['0.0.0.0', '0.1.2.3', '10.0.0.1', '100.64.0.1', '127.0.0.1', '127.255.255.254'],
  ...['168.63.129.16', '169.254.169.254', '172.16.0.0', '172.31.255.255', '192.0.0.192'],
  ...['192.0.2.1', '192.168.1.1', '198.18.0.1', '203.0.113.1', '224.0.0.1', '255.255.255.255'],
];

function disguises(v4) {
  const groups = Buffer.from(v4.split('.').map(Number)).toString('hex').replace(/^..../, '$&:');
  return [v4, `::ffff:${v4}`, `::FFFF:${groups}`, `64:ff9b::${v4}`, `2002:${groups}::1`];
}

describe('addresses', () => {
  test.each([...PUBLIC_V4.flatMap(disguises), '2606:4700::1111'])('%s is public', (address) => {
    expect(isPublicAddress(address)).toBe(true);
  });

  test.each(OTHER_V4)('%s is not public, however it is wrapped', (address) => {
    expect(disguises(address).filter(isPublicAddress)).toEqual([]);
  });

  test.each([
    ...['::', '::1', 'fe80::1', 'fec0::1', 'fd00:ec2::254', 'ff02::1', '100::1', '4000::1'],
    ...['2001::1', '2001:db8::1', '3fff::1', '64:ff9b:1::1.1.1.1', '::1.1.1.1', '::ffff:0:1.1.1.1'],
    ...['2606:4700::1111%eth0', '01.1.1.1', '1.1', '0x01010101', '16843009', 'example.com', ''],
  ])('%j is not public', (address) => {
    expect(isPublicAddress(address)).toBe(false);
  });

  test('one address that is not public condemns the set', () => {
    expect(findForbiddenAddress(['1.1.1.1', '2606:4700::1111'])).toBeUndefined();
    expect(findForbiddenAddress(['1.1.1.1', 'fd00::1', '11.0.0.1'])).toBe('fd00::1');
  });
});

describe('checkUrl', () => {
  const outbound = new OutboundHttp({
    allowHosts: ['Hooks.Internal', '10.0.0.5:8080', 'fd00::5', '[fd00::6]:80'],
  });
  const ofLength = (length) => 'https://example.com/'.padEnd(length, 'a');

  test.each([
    'https://example.com:8443/hook?key=a@b',
    'https://localhost.example.com',
    'https://1.1.1.1',
    'https://[2606:4700::1111]',
    'http://hooks.internal:9000',
    'http://HOOKS.internal./',
    'http://10.0.0.5:8080',
    'http://[fd00:0::5]:1',
    'http://[fd00::6]',
  ])('accepts %s', (url) => {
    expect(outbound.checkUrl(url)).toBeNull();
  });

  test('accepts 2048 characters and no more', () => {
    expect(outbound.checkUrl(ofLength(2048))).toBeNull();
    expect(outbound.checkUrl(ofLength(2049))).toMatch('at most 2048');
  });

  test.each([
    ['/hook', 'absolute URL'],
    ['http://example.com', 'https'],
    ['ftp://hooks.internal', 'https'],
    ['http://a.hooks.internal', 'https'],
    ['http://hooks.internal@example.com', 'https'],
    ['https://ada@example.com', 'user name or password'],
    ['http://:secret@hooks.internal', 'user name or password'],
    ['https://example.com/\r\n', 'control characters'],
    ['https://example.com\\@other.example', 'backslashes'],
    ['https://example.com:0', 'port 0'],
  ])('refuses %j', (url, reason) => {
    expect(outbound.checkUrl(url)).toMatch(reason);
  });

  test.each([
    ...['localhost', 'LOCALHOST.', 'app.localhost', 'ｌocalhost', '127.0.0.1.', '127.1', '0'],
    ...['2130706433', '0x7f.1', '0177.0.0.1', '①②⑦.0.0.1', '%31%32%37.0.0.1', '169.254.169.254'],
    ...[
      '[::1]',
      '[::ffff:10.0.0.1]',
      '[64:ff9b::a00:1]',
      '[2002:a00:1::]',
      '10.0.0.5',
      '[fd00::6]',
    ],
  ])('refuses the host %s', (host) => {
    expect(outbound.checkUrl(`https://${host}/`)).toMatch('private, loopback');
  });

  test.each(['', 'https://a.example', '*.example', '10.0.0.0/8', 'a.example:99999', 'a b'])(
    'names the bad setting %j',
    (entry) => {
      expect(() => new OutboundHttp({ allowHosts: [entry] })).toThrow(
        `OUTBOUND_ALLOW_HOSTS: "${entry}"`,
      );
    },
  );
});
