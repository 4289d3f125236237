import { ok } from '../../test/support/client.js';
import { farFuture } from './lifetimes.js';

/** Roles that are held directly and through a team, the policies that narrow them, and a claim. */
export async function addAccess(app, user) {
  const post = (path, body) => ok(app.backend.post(path, body));
  const editor = await app.newRole(['posts:read', 'posts:edit', 'posts:publish'], {
    name: 'editor',
    display_name: 'Editor',
  });
  const analyst = await app.newRole(['reports:*'], { name: 'analyst', display_name: 'Analyst' });
  const terms = { scope: 'workspace:1', expires_at: farFuture() };
  await post(`users/${user.id}/roles`, { role_id: editor.id, ...terms });
  await post('users/not-an-account/roles', { role_id: analyst.id });

  const team = await post('teams', { name: 'Newsroom', metadata: { floor: 3 } });
  await post(`teams/${team.id}/roles`, { role_id: analyst.id });
  await post(`teams/${team.id}/members`, { user_id: user.id });

  await ok(app.backend.put(`users/${user.id}/attributes`, { attributes: { level: 3 } }));
  await post('policies', {
    name: 'Own posts',
    permission: 'posts:edit',
    expression_type: 'expression',
    expression: 'resource.owner_id == user.id',
  });
  await post('policies', {
    name: 'Senior enough',
    permission: 'posts:publish',
    expression_type: 'json',
    expression: { gte: [{ var: 'user.level' }, { var: 'resource.level' }] },
  });

  const claims = `applications/${app.id}/claims`;
  const plan = await ok(app.admin.post(claims, { claim_name: 'plan', claim_type: 'string' }));
  await ok(app.admin.put(`${claims}/${plan.id}/users/${user.id}`, { value: 'gold' }));
  return editor;
}
