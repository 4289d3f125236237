import { Controller, Get, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { factorRequired } from '../../credentials/index.js';
import { FormGuard, sendPage } from '../../pages/index.js';
import { allow, ApiError, parseInput, Route } from '../../platform/index.js';
import { CurrentOrganization, Organization, RATE_LIMITS } from '../../tenancy/index.js';
import { loginMethodsAt } from '../door.js';
import { LoginInput } from '../sign-in.dto.js';
import { SignIn } from '../sign-in.js';
import { type SignInError, signInPage } from '../views/index.js';
import { renderErrorPage } from './error-page.js';
import { HostedSignIn, type Visit } from './hosted-sign-in.js';

const PAGE = {
  access: allow.organizationPublic,
  hidden: true,
  form: true,
  renderError: renderErrorPage,
};

const FEEDBACK: Record<string, SignInError> = {
  AUTH_INVALID_CREDENTIALS: 'invalidCredentials',
  AUTH_ACCOUNT_LOCKED: 'passwordLocked',
  AUTH_ACCOUNT_DISABLED: 'accountDisabled',
  AUTH_EMAIL_NOT_VERIFIED: 'emailNotVerified',
  AUTH_METHOD_NOT_ALLOWED: 'methodNotAllowed',
  CSRF_TOKEN_MISMATCH: 'formExpired',
};

@Controller(':orgSlug/auth/sign-in')
export class SignInPageController {
  constructor(
    private readonly hosted: HostedSignIn,
    private readonly signIn: SignIn,
    private readonly forms: FormGuard,
  ) {}

  @Get()
  @Route({ ...PAGE, summary: 'The sign-in page' })
  async show(
    @CurrentOrganization() organization: Organization,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    this.render(reply, await this.hosted.visit(request, reply, organization));
  }

  @Post()
  @Route({ ...PAGE, summary: 'Sign in with a password', limit: RATE_LIMITS.login })
  async submit(
    @CurrentOrganization() organization: Organization,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const visit = await this.hosted.visit(request, reply, organization);
    try {
      this.forms.check(request);
      const input = parseInput(LoginInput, request.body ?? {}, true);
      const outcome = await this.signIn.withPassword(visit.door, input);
      if (outcome.status !== 'signed-in') throw factorRequired();
      this.hosted.finish(reply, visit, outcome);
    } catch (error) {
      if (!(error instanceof ApiError) || !FEEDBACK[error.code]) throw error;
      request.refusal = error;
      this.render(reply.status(error.status), visit, FEEDBACK[error.code]);
    }
  }

  private render(reply: FastifyReply, visit: Visit, error?: SignInError): void {
    const password = loginMethodsAt(visit.door).includes('password')
      ? { forgotUrl: visit.url('forgot-password') }
      : undefined;
    sendPage(
      reply,
      signInPage(visit.page, {
        form: visit.form('sign-in'),
        methods: { password },
        email: visit.request.loginHint,
        error,
      }),
    );
  }
}
