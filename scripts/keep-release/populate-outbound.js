import { signInUpstream, UPSTREAM_HOST } from '../../test/released/upstream.js';
import { eventually, ok } from '../../test/support/client.js';

/** A webhook that has delivered once. Nothing but a new role sets it off again. */
export async function addWebhook(app, receiver) {
  const endpoint = await receiver.subscribe(app, ['role.created']);
  await app.newRole(['posts:read'], { name: 'reader', display_name: 'Reader' });
  await eventually(async () => (await endpoint.deliveries())[0]?.response_status === 200);
  return { id: endpoint.id, secret: endpoint.secret };
}

/** A connection with a secret, and the account that a sign-in through it made. */
export async function addUpstream(release, { admin }) {
  const [email, client_secret] = ['linus@upstream.example', 'the secret at the provider'];
  const { sign_in_url } = await ok(
    admin.post('organizations/acme/connections', {
      type: 'github',
      name: 'GitHub',
      issuer: `http://${UPSTREAM_HOST}`,
      client_id: 'doorwell',
      client_secret,
      domains: ['upstream.example'],
    }),
  );
  const connection = { sign_in_url, client_secret };
  await signInUpstream(release, connection, email);
  const users = await ok(admin.get('organizations/acme/users?per_page=100'));
  return { connection, user: { id: users.find((user) => user.email === email).id, email } };
}
