import { ok } from '../support/client.js';
import { unique } from '../support/deployment.js';

export const NOT_A_MEMBER = [409, 'NOT_A_MEMBER'];
export const LAST_ADMIN = [409, 'LAST_ADMIN'];
export const MANAGE_MEMBERS = ['doorwell-members:read', 'doorwell-members:manage'];

const ROLES = {
  owner: [...MANAGE_MEMBERS, 'notes:*', 'billing:pay'],
  admin: [...MANAGE_MEMBERS, 'notes:*'],
  editor: ['notes:read', 'notes:write'],
  viewer: ['notes:read'],
};

/** An application whose `roles` are those that a SaaS product might have. */
export async function newProduct(doorwell, fields?) {
  const app = await doorwell.newApp(fields);
  app.roles = {};
  for (const [name, permissions] of Object.entries(ROLES))
    app.roles[name] = await app.newRole(permissions, { name });
  return app;
}

export class TestWorkspace {
  static async create(app, fields = {}) {
    const created = await ok(app.backend.post('workspaces', { name: unique('Acme'), ...fields }));
    return Object.assign(new TestWorkspace(), created, { app, path: `workspaces/${created.id}` });
  }

  put({ id }, roles?, client = this.app.backend) {
    return client.put(`${this.path}/members/${id}`, { roles });
  }

  remove({ id }, client = this.app.backend) {
    return client.delete(`${this.path}/members/${id}`);
  }

  /** A new signed-in user who is a member with these roles. */
  async newMember(...roles) {
    const user = await this.app.newUser();
    await ok(this.put(user, roles));
    return user;
  }

  members() {
    return ok(this.app.backend.get(`${this.path}/members?per_page=100`));
  }

  can({ id }, permission, app = this.app) {
    return app.can(id, permission, { scope: this.scope });
  }

  setStatus(status) {
    return ok(this.app.backend.put(this.path, { status }));
  }

  newRole(name, permissions, client = this.app.backend) {
    return client.post('roles', { name, display_name: name, permissions, workspace_id: this.id });
  }
}

/** @param roles each a role, or `[role, terms]` */
export async function newGroup(client, { members = [], roles = [], ...fields } = {}) {
  const group = await ok(client.post('groups', { name: unique('group'), ...fields }));
  for (const [role, terms] of roles.map((entry) => [entry].flat()))
    await ok(client.post(`groups/${group.id}/roles`, { role_id: role.id, ...terms }));
  for (const id of members) await ok(client.put(`groups/${group.id}/members/${id}`));
  return group;
}
