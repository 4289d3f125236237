import type { MailContent } from '../../../core/mail/index.js';
import type { ConfigurationValues } from '../../../core/tenancy/index.js';
import type { User } from '../../../identity/users/index.js';
import type { ErrorKind } from '../../../platform/index.js';
import type { LinkPurpose } from '../../credentials/index.js';
import * as errors from './link.errors.js';

interface LinkKind {
  mail: Extract<MailContent, { url: string }>['kind'];
  /** The application's setting that names its own page for the link. */
  setting: 'email_verification_url' | 'password_reset_url' | 'magic_link_url';
  /** Our page for it, under `{issuer}/auth`. */
  hostedPage: string;
  lifetimeSeconds(configuration: ConfigurationValues): number;
  /** Whether to mail it, given whose address it is. */
  isFor(owner: User | null): boolean;
  invalid: ErrorKind;
  expired: ErrorKind;
}

const VERIFICATION = {
  setting: 'email_verification_url',
  hostedPage: 'verify-email',
  lifetimeSeconds: (): number => 24 * 3600,
  invalid: errors.invalidVerificationToken,
  expired: errors.verificationTokenExpired,
} as const;

export const LINK_KINDS: Record<LinkPurpose, LinkKind> = {
  verify_email: {
    ...VERIFICATION,
    mail: 'verifyEmail',
    isFor: (owner) => owner?.status === 'active' && !owner.emailVerifiedAt,
  },
  change_email: { ...VERIFICATION, mail: 'confirmNewEmail', isFor: (owner) => !owner },
  reset_password: {
    mail: 'passwordReset',
    setting: 'password_reset_url',
    hostedPage: 'reset-password',
    lifetimeSeconds: (configuration) => configuration.password_reset_ttl,
    isFor: (owner) => owner?.status === 'active',
    invalid: errors.invalidResetToken,
    expired: errors.resetTokenExpired,
  },
  magic_link: {
    mail: 'magicLink',
    setting: 'magic_link_url',
    hostedPage: 'magic-link',
    lifetimeSeconds: (configuration) => configuration.magic_link_ttl,
    // A suspended user gets one too: following it is how they learn why they cannot sign in.
    isFor: (owner) => owner !== null,
    invalid: errors.invalidMagicLink,
    expired: errors.magicLinkExpired,
  },
};
