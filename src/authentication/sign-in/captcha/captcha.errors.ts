import { defineError, unavailable } from '../../../platform/index.js';

export const captchaRequired = defineError(
  400,
  'CAPTCHA_REQUIRED',
  'Solve the CAPTCHA, and send its token as captcha_token.',
);
export const captchaInvalid = defineError(
  400,
  'CAPTCHA_INVALID',
  'The CAPTCHA token is wrong, has expired or has been used. Solve it again.',
);

export const CAPTCHA_REFUSALS = [captchaRequired, captchaInvalid, unavailable];
