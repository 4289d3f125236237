import { fileURLToPath } from 'node:url';
import serveFiles from '@fastify/static';
import Fastify from 'fastify';
import { api } from './api.js';
import { tenantApi } from './doorwell.js';

const port = Number(process.env.PORT);
const app = Fastify({ logger: { level: 'error' } });

app.addHook('onRequest', async (_, reply) => {
  reply.headers({
    // The page holds tokens, so it runs no script but its own, and talks to us and Doorwell alone.
    'content-security-policy': `default-src 'self'; connect-src 'self' ${tenantApi.origin}; frame-ancestors 'none'`,
    'referrer-policy': 'no-referrer',
  });
});

app.register(serveFiles, { root: fileURLToPath(new URL('public', import.meta.url)) });
app.get('/config.json', async () => ({ tenantApi }));
app.register(api, { prefix: '/api' });

await app.listen({ port });
console.log(`Notes is at http://localhost:${port}`);
