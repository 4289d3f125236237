import {
  Choice,
  defineField,
  type FieldOptions,
  Flag,
  Integer,
  Nested,
  NestedList,
  rule,
  Text,
} from '../../../platform/index.js';

/** WebAuthn §5.8.3 caps a credential id at 1023 bytes. */
const MAX_ID_LENGTH = 1364;
const MAX_BLOB_LENGTH = 32_768;

export function toBase64Url(text: string): string {
  return text
    .replaceAll('+', '-')
    .replaceAll('/', '_')
    .replace(/={1,2}$/, '');
}

/** Base64 or base64url on the way in; always base64url after that. */
function Binary(max: number, options: FieldOptions = {}): PropertyDecorator {
  const isBinary = (value: unknown): boolean =>
    typeof value === 'string' && value.length <= max && /^[\w-]*$/.test(value);
  return defineField(options, {
    schema: { type: 'string', maxLength: max },
    normalize: (value) => (typeof value === 'string' ? toBase64Url(value) : value),
    rules: [rule(`must be base64url of at most ${max} characters`, isBinary)],
  });
}

class CredentialInput {
  @Binary(MAX_ID_LENGTH) id!: string;
  @Binary(MAX_ID_LENGTH) rawId!: string;
  @Choice(['public-key']) type!: 'public-key';
}

class AttestationResponse {
  @Binary(MAX_BLOB_LENGTH) clientDataJSON!: string;
  @Binary(MAX_BLOB_LENGTH) attestationObject!: string;
}

class AssertionResponse {
  @Binary(MAX_BLOB_LENGTH) clientDataJSON!: string;
  @Binary(MAX_BLOB_LENGTH) authenticatorData!: string;
  @Binary(MAX_BLOB_LENGTH) signature!: string;
  @Binary(MAX_ID_LENGTH, { optional: true, nullable: true }) userHandle?: string | null;
}

export class NewPasskeyInput extends CredentialInput {
  @Nested(AttestationResponse) response!: AttestationResponse;
  @Text({ optional: true, nullable: true, max: 255, trim: true }) name?: string | null;
}

export class PasskeyAssertionInput extends CredentialInput {
  @Nested(AssertionResponse) response!: AssertionResponse;
}

class CredentialDescriptorView {
  @Text() id!: string;
  @Choice(['public-key']) type!: 'public-key';
}

export class RequestOptionsView {
  @Text() challenge!: string;
  @Integer({ description: 'Milliseconds.' }) timeout!: number;
  @Text() rpId!: string;
  @NestedList(CredentialDescriptorView) allowCredentials!: CredentialDescriptorView[];
  @Choice(['preferred']) userVerification!: 'preferred';
}

class RelyingPartyView {
  @Text() id!: string;
  @Text() name!: string;
}

class PasskeyOwnerView extends RelyingPartyView {
  @Text() displayName!: string;
}

class AlgorithmView {
  @Choice(['public-key']) type!: 'public-key';
  @Integer({ min: -65_535 }) alg!: number;
}

class AuthenticatorSelectionView {
  @Choice(['required']) residentKey!: 'required';
  @Flag() requireResidentKey!: boolean;
  @Choice(['preferred']) userVerification!: 'preferred';
}

export class CreationOptionsView {
  @Text() challenge!: string;
  @Nested(RelyingPartyView) rp!: RelyingPartyView;
  @Nested(PasskeyOwnerView) user!: PasskeyOwnerView;
  @NestedList(AlgorithmView) pubKeyCredParams!: AlgorithmView[];
  @Integer({ description: 'Milliseconds.' }) timeout!: number;
  @Choice(['none']) attestation!: 'none';
  @Nested(AuthenticatorSelectionView) authenticatorSelection!: AuthenticatorSelectionView;
  @NestedList(CredentialDescriptorView) excludeCredentials!: CredentialDescriptorView[];
}
