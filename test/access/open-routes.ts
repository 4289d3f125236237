/** Opening a route means adding it here, where a reviewer sees it. `~` is the tenant API's prefix. */
export const OPEN_ROUTES = [
  // The server itself
  'GET /',
  'GET /assets/:name',
  'GET /favicon.ico',
  'GET /health',
  'GET /ready',
  'GET /robots.txt',
  // Operators
  'GET /setup',
  'POST /setup',
  'POST /api/dashboard/setup',
  'GET /sanctum/csrf-cookie',
  'POST /api/dashboard/login',
  'POST /api/dashboard/logout',
  // Sign-in on the tenant API
  'POST ~/users/login',
  'POST ~/users/logout',
  'POST ~/users/register',
  'POST ~/users/token/refresh',
  // Hosted pages
  'GET /:orgSlug/auth/sign-in',
  'POST /:orgSlug/auth/sign-in',
  // OpenID Connect
  'GET /:orgSlug/.well-known/jwks.json',
];
