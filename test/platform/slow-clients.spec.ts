import net from 'node:net';
import { eventually } from '../support/client.js';
import { useAdminPort } from '../support/doorwell.js';

const doorwell = useAdminPort();
const httpServer = () => doorwell.server.app.getHttpServer();

test('a request has 60 seconds to arrive, and its time is looked at every second', () => {
  expect(httpServer()).toMatchObject({
    requestTimeout: 60_000,
    headersTimeout: 60_000,
    connectionsCheckingInterval: 1000,
  });
});

test('half a head or half a body gets a 408 at the next look, on either port', async () => {
  Object.assign(httpServer(), { requestTimeout: 100, headersTimeout: 100 });
  const head = 'POST /default/auth/token HTTP/1.1\r\nhost: x\r\n';
  const halves = [head, `${head}content-type: application/json\r\ncontent-length: 9\r\n\r\n{`];
  const clients = [doorwell.env.PORT, doorwell.env.ADMIN_PORT].flatMap((port) =>
    halves.map((half) => {
      const client = { socket: net.connect(port, '127.0.0.1'), received: '' };
      client.socket.on('data', (chunk) => (client.received += chunk)).write(half);
      return client;
    }),
  );
  // Node's own first look would come 30 seconds after the start.
  await eventually(() => clients.every(({ socket }) => socket.closed), 20_000).finally(() =>
    clients.forEach(({ socket }) => socket.destroy()),
  );
  for (const { received } of clients) expect(received).toMatch(/^HTTP\/1.1 408 .*REQUEST_TIMEOUT/s);
});
