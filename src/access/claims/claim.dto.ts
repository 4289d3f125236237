import { Choice, defineField, Flag, Id, Input, Text, Time } from '../../platform/index.js';
import { CLAIM_NAME } from './claim-rules.js';
import { CLAIM_TYPES, type ClaimDefinition, type ClaimType } from './claim.entity.js';

/** Any JSON but null. Its definition decides the rest. */
export function ClaimValueField(): PropertyDecorator {
  const scalars = ['string', 'number', 'boolean'].map((type) => ({ type }));
  const oneOf = [...scalars, { type: 'object' }, { type: 'array', items: {} }];
  return defineField(
    { example: 'gold', description: "Of the claim's type." },
    { schema: { oneOf }, rules: [] },
  );
}

@Input({ strict: true })
export class UpdateClaimInput {
  @Text({ optional: true, nullable: true, max: 1000 }) description?: string | null;
  @Flag({ optional: true }) include_in_id_token?: boolean;
  @Flag({ optional: true }) include_in_access_token?: boolean;
  @Flag({ optional: true }) include_in_userinfo?: boolean;
}

export class CreateClaimInput extends UpdateClaimInput {
  @Text({ format: CLAIM_NAME, example: 'plan' }) claim_name!: string;
  @Choice(CLAIM_TYPES) claim_type!: ClaimType;
}

@Input({ strict: true })
export class ClaimValueInput {
  @ClaimValueField() value!: unknown;
}

export class ClaimView {
  @Id() id!: string;
  @Id() application_id!: string;
  @Text() claim_name!: string;
  @Choice(CLAIM_TYPES) claim_type!: ClaimType;
  @Text({ nullable: true }) description!: string | null;
  @Flag() include_in_id_token!: boolean;
  @Flag() include_in_access_token!: boolean;
  @Flag() include_in_userinfo!: boolean;
  @Time() created_at!: Date;
  @Time() updated_at!: Date;
}

export class ClaimValueView {
  @Id() user_id!: string;
  @Id() claim_id!: string;
  @Text() claim_name!: string;
  @ClaimValueField() value!: unknown;
}

export interface HeldClaim {
  userId: string;
  definition: ClaimDefinition;
  value: unknown;
}

export function claimView(definition: ClaimDefinition): ClaimView {
  return {
    id: definition.id,
    application_id: definition.applicationId,
    claim_name: definition.name,
    claim_type: definition.type,
    description: definition.description,
    include_in_id_token: definition.inIdToken,
    include_in_access_token: definition.inAccessToken,
    include_in_userinfo: definition.inUserinfo,
    created_at: definition.createdAt,
    updated_at: definition.updatedAt,
  };
}

export function claimValueView({ userId, definition, value }: HeldClaim): ClaimValueView {
  return { user_id: userId, claim_id: definition.id, claim_name: definition.name, value };
}
