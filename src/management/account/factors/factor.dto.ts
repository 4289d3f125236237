import { IntersectionType } from '@nestjs/swagger';
import { ExistingPassword } from '../../../authentication/credentials/index.js';
import {
  AuthView,
  BackupCodesView,
  Code,
  FactorLabel,
  FactorView,
} from '../../../authentication/sign-in/index.js';
import { Flag, Id, Integer, NestedList, Time } from '../../../platform/index.js';
import type { FactorStatus } from './account-factors.service.js';

export class TotpSetupInput {
  @FactorLabel() label?: string | null;
}

export class CodeInput {
  @Code() code!: string;
}

export class TotpConfirmInput extends CodeInput {
  @Id() method_id!: string;
}

export class PasswordStepInput {
  @ExistingPassword({ optional: true }) password?: string;
}

export class EnrolledAuthView extends IntersectionType(AuthView, BackupCodesView) {}

class ConfirmedFactorView extends FactorView {
  @Flag() is_primary!: boolean;
  @Time({ nullable: true }) verified_at!: Date | null;
  @Time({ nullable: true }) last_used_at!: Date | null;
}

export class FactorStatusView {
  @Flag() mfa_enabled!: boolean;
  @NestedList(ConfirmedFactorView) methods!: ConfirmedFactorView[];
  @Integer() backup_codes_remaining!: number;
}

export function factorStatusView({
  factors,
  backupCodesRemaining,
}: FactorStatus): FactorStatusView {
  return {
    mfa_enabled: factors.length > 0,
    methods: factors.map(({ id, type, label, verifiedAt, lastUsedAt }, index) => ({
      id,
      type,
      label,
      is_primary: index === 0,
      verified_at: verifiedAt,
      last_used_at: lastUsedAt,
    })),
    backup_codes_remaining: backupCodesRemaining,
  };
}
