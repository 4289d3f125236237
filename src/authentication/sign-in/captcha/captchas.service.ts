import { Injectable } from '@nestjs/common';
import {
  type AppContext,
  CaptchaSecretsService,
  TenancyService,
} from '../../../core/tenancy/index.js';
import { Database, Logger, OutboundHttp, unavailable } from '../../../platform/index.js';
import type { SignInContext } from '../sign-in-context.js';
import { captchaInvalid, captchaRequired } from './captcha.errors.js';
import { siteVerify } from './site-verify.js';

const OLDEST_WITH_CAPTCHA = `
  SELECT id FROM applications
  WHERE status = 'active' AND sealed_captcha_secret IS NOT NULL AND id IN (
    SELECT id FROM applications WHERE organization_id = $1
    UNION SELECT application_id FROM clients WHERE organization_id = $1 AND status = 'active'
  )
  ORDER BY created_at, id LIMIT 1`;

/** Stands before every password that is tried or chosen in a sign-in. */
@Injectable()
export class CaptchasService {
  constructor(
    private readonly database: Database,
    private readonly tenancy: TenancyService,
    private readonly secrets: CaptchaSecretsService,
    private readonly outbound: OutboundHttp,
    private readonly logger: Logger,
  ) {}

  /**
   * The application whose CAPTCHA a sign-in asks for. A browser session opens every application of its
   * organization, so a hosted page asks if any of them does, whichever one its address names.
   */
  async ownerAt({
    kind,
    appContext,
    organization,
  }: SignInContext): Promise<AppContext | undefined> {
    if (appContext?.settings.captcha) return appContext;
    if (kind !== 'browser') return undefined;
    const [oldest] = await this.database.rows<{ id: string }>(OLDEST_WITH_CAPTCHA, [
      organization.id,
    ]);
    return oldest && this.tenancy.application(oldest.id);
  }

  /** Fails closed: without the provider's yes, nobody passes. */
  async assertSolved(context: SignInContext, token: string | null | undefined): Promise<void> {
    const owner = await this.ownerAt(context);
    if (!owner?.settings.captcha) return;
    if (!token) throw captchaRequired();

    const verdict = await siteVerify(this.outbound, {
      ...owner.settings.captcha,
      secret_key: this.secrets.read(owner.application) ?? '',
      token,
      // A caller of the API may be a back end, whose address is not the solver's.
      visitorAddress: context.kind === 'browser' ? context.visitor.ip : null,
    });
    if (verdict.is === 'valid') return;
    const reason = verdict.cause;
    if (verdict.is === 'invalid') throw captchaInvalid({ reason });
    this.logger.error({ application_id: owner.application.id, reason }, 'CAPTCHA not checked');
    throw unavailable({
      message: 'The CAPTCHA could not be checked. Try again shortly.',
      reason,
      retryAfterSeconds: 5,
    });
  }
}
