import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { LinkPurpose } from '../../credentials/index.js';
import {
  FormGuard,
  type FormTarget,
  posted,
  queried,
  sendPage,
  withFields,
  type Wording,
} from '../../pages/index.js';
import { alreadyExists } from '../../platform/index.js';
import type { Door } from '../door.js';
import { LINK_KINDS } from '../links/link-kinds.js';
import { type MailedLink, MailedLinks } from '../links/mailed-links.js';
import { deadLinkPage, type DeadLinkProps, type SignInError } from '../views/index.js';
import type { MailPurpose } from './screens.js';
import type { Visit } from './visit.js';
import { organizationOf, Visits } from './visits.js';
import { type FormState, WORDING } from './wording.js';

/** A visit that came by a mailed link which still works. */
export interface Landing extends Visit {
  link: MailedLink;
  token: string;
  /** The door that issued the link, and so the only one that takes it. */
  issuedAt: Door;
  /** Posts the token back to this page. */
  ownForm: FormTarget;
}

const PURPOSES: Record<MailPurpose, readonly LinkPurpose[]> = {
  magicLink: ['magic_link'],
  passwordReset: ['reset_password'],
  verifyEmail: ['verify_email', 'change_email'],
};

/** Finds the link that a page was opened with, and spends nothing. */
@Injectable()
export class Landings {
  constructor(
    private readonly visits: Visits,
    private readonly links: MailedLinks,
    private readonly forms: FormGuard,
  ) {}

  /** Shows the link's page, or else offers a new link. */
  async open(
    reply: FastifyReply,
    purpose: MailPurpose,
    show: (landing: Landing) => Promise<void> | void,
  ): Promise<void> {
    const http = reply.request;
    const token = posted(http, 'token') ?? queried(http, 'token') ?? '';
    const link = await this.links.inspect(organizationOf(http), PURPOSES[purpose], token);
    // Here it would open a session for the whole organization, which is not one application's to get.
    const isForeign = link?.purpose === 'magic_link' && link.details.forOwnPage;
    if (!link || isForeign)
      return showDeadLink(await this.visits.of(reply), purpose, { reason: 'spent' });

    const visit = await this.visits.ofLink(reply, link);
    if (link.isExpired) {
      const renewable = link.purpose === 'change_email' ? undefined : purpose;
      return showDeadLink(visit, renewable, { reason: 'expired' });
    }
    const ownForm = withFields(visit.form(LINK_KINDS[link.purpose].hostedPage), { token });
    await show({ ...visit, link, token, ownForm, issuedAt: { ...visit.door, kind: link.surface } });
  }

  /** The press of the page's button. */
  submit(
    reply: FastifyReply,
    purpose: MailPurpose,
    work: (landing: Landing) => Promise<void>,
    show: (landing: Landing, state: FormState) => void,
  ): Promise<void> {
    return this.open(reply, purpose, (landing) =>
      this.forms.submit(reply, {
        work: () => work(landing),
        wording: wordingFor(landing.link),
        showAgain: ({ error, fieldErrors }) =>
          error === 'spent' || error === 'expired'
            ? showDeadLink(landing, purpose, { reason: error })
            : show(landing, { error, fieldErrors }),
      }),
    );
  }
}

/** A link can die between being found and being spent. */
function wordingFor({ purpose }: MailedLink): Wording<SignInError | DeadLinkProps['reason']> {
  const { invalid, expired } = LINK_KINDS[purpose];
  return {
    ...WORDING,
    [alreadyExists.code]: { error: 'emailTaken' },
    [invalid.code]: { error: 'spent' },
    [expired.code]: { error: 'expired' },
  };
}

/** @param purpose of the new link to offer, if one can be asked for without signing in */
export function showDeadLink(
  visit: Visit,
  purpose: MailPurpose | undefined,
  props: DeadLinkProps,
): void {
  const { reply, door } = visit;
  const page = deadLinkPage(visit.page, {
    renew: purpose && withFields(visit.form('send-link'), { intent: props.reason, purpose }),
    accountUrl: door.previousSession && `/${door.organization.slug}/account`,
    signInUrl: visit.url('sign-in'),
    ...props,
  });
  sendPage(reply, page, reply.statusCode === 200 ? 410 : reply.statusCode);
}
