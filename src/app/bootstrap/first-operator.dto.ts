import { ConfirmationOf, NewPassword } from '../../authentication/credentials/index.js';
import { Email, Name, Text } from '../../platform/index.js';

export class FirstOperatorInput {
  @Email() email!: string;
  @NewPassword() password!: string;
  @ConfirmationOf('password') password_confirmation?: string;
  @Name({ optional: true }) name?: string;
}

export class SetupInput extends FirstOperatorInput {
  @Text({ max: 255, description: 'From the link that the server printed.' }) token!: string;
}
