import { decide, matchIn, obstacleTo, type Question } from '../decision.js';
import type { Standing } from '../subjects.js';
import { type ExplanationView, grantView } from './check.dto.js';

/** The decision, with each role that has the permission and each policy that ran. */
export function explain(
  { subject, rules }: Standing,
  question: Question,
  now: number,
): ExplanationView {
  const { permission, scope = null } = question;
  const { allowed, reason, outcomes } = decide(subject, rules, question, now);
  const candidates = (subject.active ? subject.grants : []).flatMap((grant) => {
    const held = matchIn(grant.permissions, permission);
    return held ? { view: grantView(grant, held), why: obstacleTo(grant, scope, now) } : [];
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
