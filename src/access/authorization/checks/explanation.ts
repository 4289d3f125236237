import { decide, matchIn, type Question, whyNotCounted } from '../decision.js';
import type { DecisionInput } from '../subjects.service.js';
import { type ExplanationView, grantView } from './check.dto.js';

/** The decision, with each role that has the permission and each policy that ran. */
export function explain(
  { subject, rules }: DecisionInput,
  question: Question,
  now: number,
): ExplanationView {
  const { permission, scope = null } = question;
  const { allowed, reason, outcomes } = decide(subject, rules, question, now);
  const candidates = (subject.active ? subject.heldRoles : []).flatMap((held) => {
    const matched = matchIn(held.permissions, permission);
    return matched ? { view: grantView(held, matched), why: whyNotCounted(held, scope, now) } : [];
  });
  return {
    allowed,
    permission,
    reason,
    grants: candidates.flatMap(({ view, why }) => (why ? [] : view)),
    near_misses: candidates.flatMap(({ view, why }) => (why ? { ...view, why } : [])),
    policies: outcomes.map(({ rule, passed, missingAttributes }) => ({
      id: rule.id,
      name: rule.name,
      passed,
      missing_attributes: missingAttributes,
    })),
  };
}
