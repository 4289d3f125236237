import {
  ConfirmationOf,
  ExistingPassword,
  NewPassword,
} from '../../../authentication/credentials/index.js';

export class ChangePasswordInput {
  @ExistingPassword({ optional: true }) current_password?: string;
  @NewPassword() new_password!: string;
  @ConfirmationOf('new_password') new_password_confirmation?: string;
}
