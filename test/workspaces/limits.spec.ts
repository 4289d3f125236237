import { race } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import { newAddress } from '../support/invitations.js';
import { newProduct, TestWorkspace } from './support.js';

const doorwell = useDoorwell({ RATE_LIMITS: 'on' });

const UNLIMITED = { limit: null, window_seconds: 60 };

test('a user creates 30 workspaces an hour, and sends 200 invitations', async () => {
  const app = await newProduct(doorwell);
  await app.configure({ workspace_creator_role: 'owner', rate_limits: { user: UNLIMITED } });
  const acme = await TestWorkspace.create(app);
  const { client } = await acme.newMember('admin');
  expect((await race(33, () => client.post('workspaces', { name: 'Mine' }))).tally).toEqual({
    201: 30,
    RATE_LIMIT_EXCEEDED: 3,
  });
  const invite = () => client.post('invitations', { email: newAddress(), workspace_id: acme.id });
  expect((await race(203, invite)).tally).toEqual({ 201: 200, RATE_LIMIT_EXCEEDED: 3 });
});
