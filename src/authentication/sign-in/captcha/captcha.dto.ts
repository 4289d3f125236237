import { CAPTCHA_PROVIDER_NAMES, type CaptchaProviderName } from '../../../core/tenancy/index.js';
import { Choice, Flag, Text } from '../../../platform/index.js';

export function CaptchaToken(): PropertyDecorator {
  return Text({
    optional: true,
    nullable: true,
    max: 16_384,
    description: 'Required while the application has a CAPTCHA. Each token works once.',
  });
}

export class CaptchaStatusView {
  @Flag() enabled!: boolean;
  @Choice(CAPTCHA_PROVIDER_NAMES, { optional: true }) provider?: CaptchaProviderName;
  @Text({ optional: true }) site_key?: string;
}
