import { eventually, ok } from '../../test/support/client.js';
import { ADMIN } from '../../test/support/stores.js';
import { settleLifetimes } from './lifetimes.js';
import { addAccess } from './populate-access.js';
import { addUpstream, addWebhook } from './populate-outbound.js';
import * as sessions from './populate-sessions.js';
import * as tenants from './populate-tenants.js';
import * as people from './populate-users.js';
import { recordReplies } from './replies.js';

/** Fills a running release through its API. */
export async function populate(release, receiver) {
  const admin = await release.admin();
  const app = await tenants.addTenants(release, admin);
  const plain = await people.addUser(app, 'ada');
  const retiredKeyToken = await sessions.addRetiredKey(app, plain);
  const editor = await addAccess(app, plain);
  const provisioned = await people.addProvisionedUser(app);
  const upstream = await addUpstream(release, app);
  const secrets = {
    applicationId: app.id,
    operators: {
      first: ADMIN,
      cookies: Object.fromEntries(admin.jar),
      delegate: await tenants.addDelegate(app),
    },
    users: {
      plain,
      totp: await people.addTotpUser(app),
      passkey: await people.addPasskeyUser(app),
      imported: await people.addImportedUser(app),
      suspended: await people.addSuspendedUser(app),
      forgetful: await people.addForgetfulUser(release, app),
      invited: await people.addInvitedUser(release, app, editor),
      provisioned: provisioned.user,
      upstream: upstream.user,
    },
    apiKeys: await tenants.addApiKeys(app),
    retiredKeyToken,
    sessions: await sessions.addSessions(app, plain),
    oidc: await sessions.addOidc(release, app, plain),
    launcher: await sessions.addLauncher(release, app, plain),
    webhook: await addWebhook(app, receiver),
    connection: upstream.connection,
  };
  await settleLifetimes(admin);
  const manifest = await ok(admin.get('export/manifest'));
  await tenants.addCaptchaApplication(app);
  await eventually(async () => (await ok(admin.get('stats/overview'))).queue.backlog === 0);
  const replies = await recordReplies(admin, secrets);
  return { secrets, replies, manifest, usersManifest: provisioned.manifest };
}
