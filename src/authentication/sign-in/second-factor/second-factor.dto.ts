import { among, Choice, Flag, Id, NestedList, Text, TextList } from '../../../platform/index.js';
import { FACTOR_TYPES, type FactorType, type TotpSetup } from '../../credentials/index.js';
import type { Challenged } from '../sign-in-result.js';
import { Token } from '../sign-in.dto.js';

export function Code(): PropertyDecorator {
  return Text({ min: 1, max: 64, example: '012345' });
}

export function FactorLabel(): PropertyDecorator {
  return Text({ optional: true, nullable: true, max: 255, trim: true, example: 'Work phone' });
}

export class ChallengeInput {
  @Token() challenge_token!: string;
}

export class ChallengeCodeInput extends ChallengeInput {
  @Code() code!: string;
}

export class FactorView {
  @Id() id!: string;
  @Choice(FACTOR_TYPES) type!: FactorType;
  @Text() label!: string;
}

export class ChallengeView {
  @Flag() mfa_required!: true;
  @Text() challenge_token!: string;
  @NestedList(FactorView) mfa_methods!: FactorView[];
  @Flag({ optional: true, description: 'The user has to set up a factor to finish signing in.' })
  enrollment_required?: true;
  @TextList({ optional: true, format: among(FACTOR_TYPES), description: 'Which factors would do.' })
  enrollment_methods?: readonly FactorType[];
  @Id({ optional: true }) user_id?: string;
}

export function challengeView({ token, step, userId }: Challenged): ChallengeView {
  const challenge = { mfa_required: true, challenge_token: token } as const;
  return step.kind === 'verify'
    ? {
        ...challenge,
        mfa_methods: step.factors.map(({ id, type, label }) => ({ id, type, label })),
      }
    : {
        ...challenge,
        mfa_methods: [],
        enrollment_required: true,
        enrollment_methods: step.types,
        user_id: userId,
      };
}

export class TotpSetupView {
  @Id() method_id!: string;
  @Text({ description: 'Show it as a QR code.' }) provisioning_uri!: string;
  @Text({ description: 'Base32, for typing in.' }) secret!: string;
}

export function totpSetupView({ methodId, provisioningUri, secret }: TotpSetup): TotpSetupView {
  return { method_id: methodId, provisioning_uri: provisioningUri, secret };
}

export class BackupCodesView {
  @Text() message!: string;
  @TextList() backup_codes!: string[];
}

export function backupCodesView(codes: string[]): BackupCodesView {
  return {
    message: 'Keep these backup codes safe. Each works once, and they are not shown again.',
    backup_codes: codes,
  };
}

export const CODE_SENT = { message: 'A code is on its way by email.' };
