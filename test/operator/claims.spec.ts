import { ok } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';

const doorwell = useDoorwell();

test('a value of each type comes back as it was set', async () => {
  const app = await doorwell.newApp();
  const user = await app.newUser();
  const claims = app.admin.at(`/api/admin/applications/${app.id}/claims`);
  const values = { string: '12', number: 0, boolean: false, json: [{ a: null }] };
  for (const [type, value] of Object.entries(values)) {
    const { id } = await ok(
      claims.post(claims.base, { claim_name: `a_${type}`, claim_type: type }),
    );
    await ok(claims.put(`${id}/users/${user.id}`, { value }));
    expect((await ok(claims.get(`${id}/users/${user.id}`))).value).toEqual(value);
  }
});
