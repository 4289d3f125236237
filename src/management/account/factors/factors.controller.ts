import { Body, Controller, Delete, Get, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { factorNotEnabled, factorRequired } from '../../../authentication/credentials/index.js';
import { BackupCodesView, backupCodesView } from '../../../authentication/sign-in/index.js';
import { allow, Route } from '../../../core/routing/index.js';
import { TENANT_API } from '../../../core/tenancy/index.js';
import { userNotFound } from '../../../identity/users/index.js';
import { type Data, data } from '../../../platform/index.js';
import { PASSWORD_REFUSALS, READ } from '../account-routes.js';
import { type Account, CurrentAccount } from '../account.service.js';
import { AccountFactorsService } from './account-factors.service.js';
import { FactorStatusView, factorStatusView, PasswordStepInput } from './factor.dto.js';

const REMOVAL = {
  access: allow.self,
  errors: [factorNotEnabled, factorRequired, ...PASSWORD_REFUSALS],
};

@ApiTags('Account: second factors')
@Controller(`${TENANT_API}/users/:userId/mfa`)
export class FactorsController {
  constructor(private readonly factors: AccountFactorsService) {}

  @Get('status')
  @Route({
    summary: "List a user's second factors",
    access: READ,
    returns: data(FactorStatusView),
    errors: [userNotFound],
  })
  async status(@CurrentAccount() account: Account): Promise<Data<FactorStatusView>> {
    return { data: factorStatusView(await this.factors.status(account)) };
  }

  @Delete('totp')
  @Route({ ...REMOVAL, summary: 'Remove the authenticator app' })
  removeTotp(@CurrentAccount() account: Account, @Body() input: PasswordStepInput): Promise<void> {
    return this.factors.remove(account, 'totp', input.password);
  }

  @Delete('email')
  @Route({ ...REMOVAL, summary: 'Stop asking for mailed codes' })
  removeEmail(@CurrentAccount() account: Account, @Body() input: PasswordStepInput): Promise<void> {
    return this.factors.remove(account, 'email', input.password);
  }

  @Post('backup-codes/regenerate')
  @Route({
    summary: 'Replace the backup codes',
    access: allow.self,
    returns: data(BackupCodesView),
    errors: [factorNotEnabled, ...PASSWORD_REFUSALS],
  })
  async regenerate(
    @CurrentAccount() account: Account,
    @Body() input: PasswordStepInput,
  ): Promise<Data<BackupCodesView>> {
    return {
      data: backupCodesView(await this.factors.regenerateBackupCodes(account, input.password)),
    };
  }
}
