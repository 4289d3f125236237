// Creates the application, its roles and an API key, and prints the settings for server.js.

const {
  DOORWELL_URL = 'http://localhost:3000',
  PORT = '4000',
  ADMIN_EMAIL,
  ADMIN_PASSWORD,
} = process.env;
const page = `http://localhost:${PORT}`;

const ROLES = {
  Owner: ['notes:*', 'doorwell-members:read', 'doorwell-members:manage'],
  Editor: ['notes:read', 'notes:write', 'doorwell-members:read'],
  Viewer: ['notes:read', 'doorwell-members:read'],
};

const cookies = new Map();

/** Calls Doorwell as the dashboard does: with cookies, and one of them repeated in a header. */
async function asOperator(path, body) {
  const response = await fetch(new URL(path, DOORWELL_URL), {
    method: body ? 'POST' : 'GET',
    headers: {
      'content-type': 'application/json',
      cookie: [...cookies].map((pair) => pair.join('=')).join('; '),
      'x-xsrf-token': cookies.get('XSRF-TOKEN') ?? '',
    },
    body: JSON.stringify(body),
  }).catch(() =>
    fail(`Doorwell does not answer at ${DOORWELL_URL}. Start it, or set DOORWELL_URL.`),
  );
  for (const line of response.headers.getSetCookie()) {
    const [, name, value] = /^([^=]+)=([^;]*)/.exec(line);
    cookies.set(name, value);
  }
  const { data, error } = response.status === 204 ? {} : await response.json();
  return error ? fail(`${path}: ${error.message}`) : data;
}

function fail(message) {
  console.error(message);
  process.exit(1);
}

if (!ADMIN_EMAIL || !ADMIN_PASSWORD) fail("Set ADMIN_EMAIL and ADMIN_PASSWORD to an operator's.");
await asOperator('/sanctum/csrf-cookie');
await asOperator('/api/dashboard/login', { email: ADMIN_EMAIL, password: ADMIN_PASSWORD });

const application = await asOperator('/api/admin/applications', {
  name: 'Notes',
  settings: {
    workspace_creator_role: 'owner',
    require_email_verification: true,
    allowed_origins: [page],
    allowed_redirect_urls: [page],
    email_verification_url: `${page}/?link=verify`,
    magic_link_url: `${page}/?link=magic`,
  },
});
const api = new URL(`/api/v1/applications/${application.id}`, DOORWELL_URL);

for (const [title, permissions] of Object.entries(ROLES)) {
  await asOperator(`${api}/roles`, { name: title.toLowerCase(), display_name: title, permissions });
}
const { key } = await asOperator(`${api}/api-keys`, {
  name: 'Notes API',
  permissions: ['authz:check'],
});
await asOperator('/api/dashboard/logout', {});

console.log(`PORT=${PORT}
DOORWELL_URL=${DOORWELL_URL}
DOORWELL_ISSUER=${application.issuer}
DOORWELL_APPLICATION_ID=${application.id}
DOORWELL_API_KEY=${key}`);
