import { Controller, Get, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { FACTOR_TYPES, type FactorType } from '../../credentials/index.js';
import { FormGuard, posted, queried, sendPage, withFields } from '../../pages/index.js';
import { Choice, parseInput, Route } from '../../platform/index.js';
import { RATE_LIMITS } from '../../tenancy/index.js';
import { type Enrollment, ForcedEnrollment } from '../second-factor/forced-enrollment.js';
import {
  backupCodesPage,
  chooseFactorPage,
  enrollFactorPage,
  type EnrollFactorProps,
} from '../views/index.js';
import { ChallengeCookies } from './challenge-cookies.js';
import { HOSTED_PAGE } from './error-page.js';
import { HostedSignIn } from './hosted-sign-in.js';
import { restartSignIn } from './screens.js';
import { PostedCode } from './second-factor-page.controller.js';
import { goTo, type Visit } from './visit.js';
import { Visits } from './visits.js';
import { CODE_WORDING, type FormState } from './wording.js';

class FactorChoice {
  @Choice(FACTOR_TYPES) factor!: FactorType;
}

/** For a sign-in that cannot finish until the user has set up a second factor. */
@Controller(':orgSlug/auth/enroll')
export class EnrollmentPageController {
  constructor(
    private readonly visits: Visits,
    private readonly forms: FormGuard,
    private readonly hosted: HostedSignIn,
    private readonly challenges: ChallengeCookies,
    private readonly enrollments: ForcedEnrollment,
  ) {}

  @Get()
  @Route({ ...HOSTED_PAGE, summary: 'The page that sets up a required factor' })
  async open(@Res() reply: FastifyReply): Promise<void> {
    await this.show(await this.visits.of(reply));
  }

  @Post()
  @Route({ ...HOSTED_PAGE, summary: 'Choose a factor, or confirm it with its first code' })
  async submit(@Res() reply: FastifyReply): Promise<void> {
    const visit = await this.visits.of(reply);
    await this.forms.submit(reply, {
      work: () => this.advance(visit),
      wording: CODE_WORDING,
      showAgain: (refusal) => this.show(visit, refusal),
    });
  }

  @Post('done')
  @Route({ ...HOSTED_PAGE, summary: 'Go on from the backup codes' })
  async done(@Res() reply: FastifyReply): Promise<void> {
    const visit = await this.visits.of(reply);
    await this.forms.submit(reply, {
      work: () => goTo(visit, visit.request.returnTo),
      wording: CODE_WORDING,
      showAgain: () => restartSignIn(visit),
    });
  }

  private async advance(visit: Visit): Promise<void> {
    const { http, door } = visit;
    await http.throttle.spendPerAddress(RATE_LIMITS.mfa);
    const enrollment = await this.enrollments.get(door, this.challenges.read(visit));
    const { factor } = parseInput(FactorChoice, http.body, true);
    const intent = posted(http, 'intent');
    if (intent === 'confirm') return this.confirm(visit, enrollment, factor);
    if (intent !== 'resend') return this.hosted.beginSetup(visit, enrollment, factor);
    await this.enrollments.beginEmail(enrollment);
    await this.show(visit, { notice: 'codeResent' });
  }

  private async confirm(visit: Visit, enrollment: Enrollment, type: FactorType): Promise<void> {
    const { code } = parseInput(PostedCode, visit.http.body, true);
    const methodId = posted(visit.http, 'method_id') ?? '';
    const enrolled = await this.enrollments.confirm(enrollment, { type, methodId, code });
    this.hosted.keepSession(visit, enrolled);
    const props = { codes: enrolled.backupCodes, form: visit.form('enroll/done') };
    sendPage(visit.reply, backupCodesPage(visit.page, props));
  }

  private async show(visit: Visit, state: FormState = {}): Promise<void> {
    const enrollment = await this.enrollments.find(visit.door, this.challenges.read(visit));
    if (!enrollment) return restartSignIn(visit, state);
    const { types } = enrollment.step;
    const chosen = types.find((type) => type === queried(visit.http, 'factor'));
    const setup = chosen && (await this.setupOf(visit, enrollment, chosen));
    const signInUrl = visit.url('sign-in');
    const chooseUrl = types.length > 1 ? visit.url('enroll') : undefined;
    const choice = { form: visit.form('enroll'), factors: types, signInUrl, ...state };
    const page = setup
      ? enrollFactorPage(visit.page, { ...setup, chooseUrl, signInUrl, ...state })
      : chooseFactorPage(visit.page, choice);
    sendPage(visit.reply, page);
  }

  /** @returns nothing if that setup has not been begun */
  private async setupOf(
    visit: Visit,
    enrollment: Enrollment,
    factor: FactorType,
  ): Promise<Pick<EnrollFactorProps, 'form' | 'setup'> | undefined> {
    const form = withFields(visit.form('enroll', { factor }), { factor, intent: 'confirm' });
    if (factor === 'email') {
      const resend = withFields(form, { intent: 'resend' });
      return { form, setup: { factor, email: enrollment.proof.user.email, resend } };
    }
    const methodId = posted(visit.http, 'method_id') ?? queried(visit.http, 'method_id');
    const key = await this.enrollments.pendingTotp(enrollment, methodId);
    return (
      key && { form: withFields(form, { method_id: key.methodId }), setup: { factor, ...key } }
    );
  }
}
