import { Injectable } from '@nestjs/common';
import { invalidFormat, resourceProtected, Secrets } from '../../../platform/index.js';
import type { Application } from './application.entity.js';
import type { CaptchaSetting } from './captcha-setting.js';

type Holder = Pick<Application, 'id' | 'isBuiltIn' | 'settings' | 'sealedCaptchaSecret'>;

/** Keeps a CAPTCHA's secret key out of `settings`, which are returned and exported whole. */
@Injectable()
export class CaptchaSecretsService {
  constructor(private readonly secrets: Secrets) {}

  read({ id, sealedCaptchaSecret }: Holder): string | null {
    return sealedCaptchaSecret && this.secrets.decrypt(sealedCaptchaSecret, contextOf(id));
  }

  /** What to store once `sent` is applied. A secret that stays the same keeps its sealed text. */
  sealedAfter(current: Holder, sent: CaptchaSetting | null | undefined): string | null {
    if (sent === undefined) return current.sealedCaptchaSecret;
    if (sent === null) return null;
    if (current.isBuiltIn)
      throw resourceProtected({ message: "The dashboard's sign-in cannot show a CAPTCHA." });

    // One provider's secret is never sent to another.
    const kept = current.settings.captcha?.provider === sent.provider ? this.read(current) : null;
    const secret = sent.secret_key ?? kept;
    if (secret === null) {
      const message = 'settings.captcha.secret_key is required';
      throw invalidFormat({ message, details: { settings: [message] } });
    }
    if (secret === kept) return current.sealedCaptchaSecret;
    return this.secrets.encrypt(secret, contextOf(current.id));
  }
}

const contextOf = (applicationId: string): string => `captcha:${applicationId}`;
