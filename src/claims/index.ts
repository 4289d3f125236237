export { ClaimDefinitions } from './claim-definitions.js';
export * from './claim-rules.js';
export { ClaimValues } from './claim-values.js';
export * from './claim.dto.js';
export { ClaimDefinition, ClaimValue } from './claim.entity.js';
export * from './claims.module.js';
export { demandRightToClaimValues } from './operator-claim-values.js';
export * from './token-claims.js';
