import type { Area } from '../shell/area.js';

/** Applications, Access, SSO clients, Audit, Sessions, Mail and System. */
export const MORE_AREAS: Area[] = [];
