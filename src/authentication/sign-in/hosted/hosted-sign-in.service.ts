import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { Organization } from '../../../core/tenancy/index.js';
import type { FactorType } from '../../credentials/index.js';
import {
  type Enrollment,
  ForcedEnrollmentService,
} from '../second-factor/forced-enrollment.service.js';
import type { SignedIn, SignInResult } from '../sign-in-result.js';
import { BrowserSessionsService } from './browser-sessions.service.js';
import { ChallengeCookiesService } from './challenge-cookies.service.js';
import type { SignInRequest } from './flow.entity.js';
import { FlowsService } from './flows.service.js';
import { goTo, type PageRequest } from './page-request.js';

/** The way into the sign-in pages, and the way on from each of them. */
@Injectable()
export class HostedSignInService {
  constructor(
    private readonly flows: FlowsService,
    private readonly browserSessions: BrowserSessionsService,
    private readonly challenges: ChallengeCookiesService,
    private readonly enrollments: ForcedEnrollmentService,
  ) {}

  /** Sends the browser to sign in. It comes back to `returnTo` with a fresh browser session. */
  async begin(
    reply: FastifyReply,
    organization: Organization,
    request: SignInRequest,
  ): Promise<void> {
    const { id } = await this.flows.open(organization, request);
    goTo({ reply }, `/${organization.slug}/auth/${request.screen ?? 'sign-in'}?flow=${id}`);
  }

  /** Where every method ends: at `returnTo`, or at the step that still stands before it. */
  async proceed(pageRequest: PageRequest, result: SignInResult): Promise<void> {
    if (result.status === 'signed-in') {
      this.keepSession(pageRequest, result);
      return goTo(pageRequest, pageRequest.request.returnTo);
    }
    const { token, step } = result;
    this.challenges.keep(pageRequest, token);
    if (step.kind === 'verify') return goTo(pageRequest, pageRequest.url('second-factor'));
    const [type, another] = step.types;
    if (!type || another) return goTo(pageRequest, pageRequest.url('enroll'));
    await this.beginSetup(
      pageRequest,
      await this.enrollments.get(pageRequest.context, token),
      type,
    );
  }

  async beginSetup(
    pageRequest: PageRequest,
    enrollment: Enrollment,
    factor: FactorType,
  ): Promise<void> {
    if (factor === 'totp') {
      const { methodId } = await this.enrollments.beginTotp(enrollment);
      return goTo(pageRequest, pageRequest.url('enroll', { factor, method_id: methodId }));
    }
    await this.enrollments.beginEmail(enrollment);
    goTo(pageRequest, pageRequest.url('enroll', { factor }));
  }

  keepSession(pageRequest: PageRequest, signedIn: SignedIn): void {
    this.challenges.drop(pageRequest);
    this.browserSessions.begin(pageRequest.reply, pageRequest.context.organization, signedIn);
  }
}
