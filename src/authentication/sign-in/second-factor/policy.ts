import type { Organization, TwoFactorPolicy } from '../../../core/tenancy/index.js';
import {
  type Factor,
  FACTORS_ACCEPTED,
  type FactorType,
  hasAcceptedFactor,
} from '../../credentials/index.js';
import type { Amr, Proof, Step } from '../sign-in-result.js';

const EVIDENCE: Record<Exclude<TwoFactorPolicy, 'optional'>, Amr[]> = {
  required_totp: ['uv', 'otp'],
  required_any: ['mfa'],
  required_email: ['mfa', 'email'],
};

/** Whether a session was opened with all that the organization asks for today. */
export function meetsTwoFactorPolicy(
  { twoFactorPolicy }: Organization,
  { amr }: { amr: readonly string[] },
): boolean {
  return (
    twoFactorPolicy === 'optional' || EVIDENCE[twoFactorPolicy].some((word) => amr.includes(word))
  );
}

export function withFactor(proof: Proof, type: FactorType): Proof {
  const amr = new Set<Amr>([...proof.amr, type === 'totp' ? 'otp' : 'email', 'mfa']);
  return { ...proof, amr: [...amr] };
}

/** @returns nothing if the proof is enough for a session */
export function nextStep(
  organization: Organization,
  proof: Proof,
  factors: Factor[],
): Step | undefined {
  const policy = organization.twoFactorPolicy;
  const toPass = factorsToPass(policy, proof, factors);
  if (toPass.length > 0) return { kind: 'verify', factors: toPass };

  const needsOne =
    proof.user.mustEnrollFactor || (policy !== 'optional' && !proof.amr.includes('uv'));
  return needsOne && !hasAcceptedFactor(policy, factors)
    ? { kind: 'enroll', types: FACTORS_ACCEPTED[policy] }
    : undefined;
}

function factorsToPass(
  policy: TwoFactorPolicy,
  { user, method, amr }: Proof,
  factors: Factor[],
): Factor[] {
  if (amr.includes('uv') || amr.includes('otp')) return [];
  // After a magic link or a reset, a mailed code would let the mailbox alone get past the
  // authenticator. An upstream provider's account is often that same mailbox.
  const mayHoldMailbox =
    method === 'magic_link' ||
    method === 'upstream' ||
    (method === 'password' && user.passwordSetByMail);
  const totp = factors.filter(({ type }) => type === 'totp');
  if (totp.length > 0 && (policy === 'required_totp' || mayHoldMailbox)) return totp;

  const linkIsEnough =
    method === 'magic_link' && (policy === 'optional' || policy === 'required_email');
  return linkIsEnough || amr.includes('mfa') ? [] : factors;
}
