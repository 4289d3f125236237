import { ok } from './client.js';
import { PASSWORD, unique } from './deployment.js';
import { Mailbox } from './mailbox.js';
import { Visitor } from './visitor.js';

export const newAddress = () => `${unique('guest')}@example.com`;

/** Invites people, and plays their part. */
export class Invitations {
  constructor(doorwell, mailbox = new Mailbox(doorwell)) {
    Object.assign(this, { doorwell, mailbox });
  }

  async withMail(invitation) {
    const mail = await this.mailbox.take(invitation.email, /invit|eingeladen|Einladung/);
    return { ...invitation, mail, link: mail.link.href };
  }

  /** On the tenant API. */
  async send(client, fields = {}) {
    return this.withMail(await ok(client.post('invitations', { email: newAddress(), ...fields })));
  }

  /** On the operator API. */
  async sendAs(operator, organizationId, fields = {}) {
    const input = { email: newAddress(), ...fields };
    return this.withMail(
      await ok(operator.post(`organizations/${organizationId}/users/invite`, input)),
    );
  }

  async open({ link }, visitor = new Visitor(this.doorwell.url)) {
    const page = await visitor.open(link);
    return { ...page, visitor, submit: (values) => visitor.submit(page, values) };
  }

  /** Fills in whatever the page asks for. */
  async accept(invitation, visitor?) {
    const page = await this.open(invitation, visitor);
    const asks = (name) => page.body.includes(`name="${name}"`);
    const reply = await page.submit({
      ...(asks('password') && { password: PASSWORD }),
      ...(asks('email') && { email: invitation.email }),
    });
    return { ...reply, visitor: page.visitor };
  }
}
