import { Controller, Get, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { FormGuard, posted, queried, sendPage, withFields } from '../../pages/index.js';
import { parseInput, Route } from '../../platform/index.js';
import { RATE_LIMITS } from '../../tenancy/index.js';
import { Code } from '../second-factor/second-factor.dto.js';
import { SecondFactor } from '../second-factor/second-factor.js';
import { secondFactorPage } from '../views/index.js';
import { ChallengeCookies } from './challenge-cookies.js';
import { HOSTED_PAGE } from './error-page.js';
import { HostedSignIn } from './hosted-sign-in.js';
import { restartSignIn } from './screens.js';
import type { Visit } from './visit.js';
import { Visits } from './visits.js';
import { CODE_WORDING, type FormState } from './wording.js';

export class PostedCode {
  @Code() code!: string;
}

@Controller(':orgSlug/auth/second-factor')
export class SecondFactorPageController {
  constructor(
    private readonly visits: Visits,
    private readonly forms: FormGuard,
    private readonly hosted: HostedSignIn,
    private readonly challenges: ChallengeCookies,
    private readonly secondFactor: SecondFactor,
  ) {}

  @Get()
  @Route({ ...HOSTED_PAGE, summary: 'The page that asks for a second factor' })
  async open(@Res() reply: FastifyReply): Promise<void> {
    await this.show(await this.visits.of(reply));
  }

  @Post()
  @Route({ ...HOSTED_PAGE, summary: 'Answer with a code, or have a new one mailed' })
  async submit(@Res() reply: FastifyReply): Promise<void> {
    const visit = await this.visits.of(reply);
    await this.forms.submit(reply, {
      work: () => this.answer(visit),
      wording: CODE_WORDING,
      showAgain: (refusal) => this.show(visit, refusal),
    });
  }

  private async answer(visit: Visit): Promise<void> {
    const { http, door } = visit;
    await http.throttle.spendPerAddress(RATE_LIMITS.mfa);
    const token = this.challenges.read(visit);
    if (posted(http, 'intent') === 'resend') {
      await this.secondFactor.resendCode(door, token);
      return this.show(visit, { notice: 'codeResent' });
    }
    const { code } = parseInput(PostedCode, http.body, true);
    await this.hosted.proceed(visit, await this.secondFactor.verify(door, token, code));
  }

  private async show(visit: Visit, state: FormState = {}): Promise<void> {
    const challenge = await this.secondFactor.find(visit.door, this.challenges.read(visit));
    if (!challenge) return restartSignIn(visit, state);
    const offered = [...challenge.step.factors.map(({ type }) => type), 'backup' as const];
    const wanted = queried(visit.http, 'factor');
    const factor = offered.find((type) => type === wanted) ?? offered[0] ?? 'backup';
    const form = visit.form('second-factor', { factor });
    const page = secondFactorPage(visit.page, {
      form,
      factor,
      email: challenge.proof.user.email,
      alternatives: offered
        .filter((other) => other !== factor)
        .map((other) => ({ factor: other, href: visit.url('second-factor', { factor: other }) })),
      resend: factor === 'email' ? withFields(form, { intent: 'resend' }) : undefined,
      signInUrl: visit.url('sign-in'),
      ...state,
    });
    sendPage(visit.reply, page);
  }
}
