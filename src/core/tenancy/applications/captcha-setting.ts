import { Choice, pattern, Text } from '../../../platform/index.js';

export const CAPTCHA_PROVIDER_NAMES = ['turnstile', 'hcaptcha'] as const;
export type CaptchaProviderName = (typeof CAPTCHA_PROVIDER_NAMES)[number];

const KEY = { max: 255, trim: true, format: pattern(/^[!-~]+$/, 'printable ASCII with no space') };

export class CaptchaSetting {
  @Choice(CAPTCHA_PROVIDER_NAMES) provider!: CaptchaProviderName;
  @Text(KEY) site_key!: string;
  @Text({
    ...KEY,
    optional: true,
    description: 'Never returned. Absent: the stored one is kept, unless the provider changes.',
  })
  secret_key?: string;
}
