import { Email, Text, WebUrl } from '../../../platform/index.js';
import { ConfirmationOf, NewPassword } from '../../credentials/index.js';
import { ChallengeView } from '../second-factor/second-factor.dto.js';
import { AuthView, Token } from '../sign-in.dto.js';

export class EmailInput {
  @Email() email!: string;
}

export class LinkTokenInput {
  @Token() token!: string;
}

export class MagicLinkInput extends EmailInput {
  @WebUrl({ optional: true, nullable: true, description: 'Within `allowed_redirect_urls`.' })
  redirect_url?: string | null;
}

export class ResetPasswordInput extends LinkTokenInput {
  @Email() email!: string;
  @NewPassword() password!: string;
  @ConfirmationOf('password') password_confirmation?: string;
}

export class MagicLinkAuthView extends AuthView {
  @Text({ nullable: true }) redirect_url!: string | null;
}

export class MagicLinkChallengeView extends ChallengeView {
  @Text({ nullable: true }) redirect_url!: string | null;
}
