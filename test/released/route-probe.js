// Loaded ahead of a server, it lists every route at /route-probe: pages and aliases too, which the
// OpenAPI document leaves out.
import { subscribe } from 'node:diagnostics_channel';

subscribe('fastify.initialization', ({ fastify }) => {
  const routes = [];
  fastify.get('/route-probe', () => routes);
  fastify.addHook('onRoute', ({ method, url }) => {
    for (const verb of [method].flat()) routes.push(`${verb} ${url}`);
  });
});
