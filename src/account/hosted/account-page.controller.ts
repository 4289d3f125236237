import { Controller, Get, Param, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { FormGuard } from '../../pages/index.js';
import { notFound, Route } from '../../platform/index.js';
import { BrowserSessions, goTo, HOSTED_PAGE, Visits } from '../../sign-in/index.js';
import { CurrentOrganization, Organization } from '../../tenancy/index.js';
import { recentSignInRequired } from '../account.js';
import { AccountPasskeys } from '../passkeys/account-passkeys.js';
import { ACCOUNT_SECTIONS, type AccountSection } from '../views/frame.js';
import { AccountSections } from './account-sections.js';
import { AccountVisits } from './account-visits.js';
import { accountUrl } from './section.js';

function sectionNamed(name: string = 'profile'): AccountSection {
  const section = ACCOUNT_SECTIONS.find((known) => known === name);
  if (!section) throw notFound({ message: 'The account page has no such section.' });
  return section;
}

/** Open to the guard: `AccountVisits` asks for the browser's session, and sends others to sign in. */
@Controller(':orgSlug/account')
export class AccountPageController {
  constructor(
    private readonly visits: Visits,
    private readonly accountVisits: AccountVisits,
    private readonly sections: AccountSections,
    private readonly browserSessions: BrowserSessions,
    private readonly passkeys: AccountPasskeys,
    private readonly forms: FormGuard,
  ) {}

  @Get(['', ':section'])
  @Route({ ...HOSTED_PAGE, summary: 'A section of the account page' })
  show(@Res() reply: FastifyReply, @Param('section') section?: string): Promise<void> {
    return this.sections.show(reply, sectionNamed(section));
  }

  @Post(['', ':section'])
  @Route({ ...HOSTED_PAGE, summary: "Post one of a section's forms" })
  submit(@Res() reply: FastifyReply, @Param('section') section?: string): Promise<void> {
    return this.sections.submit(reply, sectionNamed(section));
  }

  @Get(':section/sign-in')
  @Route({ ...HOSTED_PAGE, summary: 'Sign in again, and come back to this section' })
  signInAgain(@Res() reply: FastifyReply, @Param('section') section: string): Promise<void> {
    return this.accountVisits.signInAgain(reply, sectionNamed(section));
  }

  @Post('passkeys/options')
  @Route({ ...HOSTED_PAGE, summary: 'The options for navigator.credentials.create()' })
  async passkeyOptions(@Res() reply: FastifyReply): Promise<void> {
    const { http, door } = await this.visits.of(reply);
    this.forms.check(http);
    const account = await this.accountVisits.accountAt(door);
    if (!account) throw recentSignInRequired({ reason: 'not signed in' });
    reply.send(await this.passkeys.options(account));
  }

  @Post('sign-out')
  @Route({ ...HOSTED_PAGE, summary: "End this browser's session" })
  signOut(
    @CurrentOrganization() organization: Organization,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.forms.submit(reply, {
      work: async () => {
        await this.browserSessions.end(reply.request, reply, organization);
        goTo({ reply }, accountUrl(organization.slug));
      },
      wording: {},
      // The page that asks before it signs out has a fresh form.
      showAgain: () => goTo({ reply }, `/${organization.slug}/auth/end_session`),
    });
  }
}
