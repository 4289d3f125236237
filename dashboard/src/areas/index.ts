import type { Area } from '../shell/area.js';
import { ACCESS_AREA } from './access/area.js';
import { APPLICATIONS_AREA } from './applications/area.js';
import { AUDIT_AREA } from './audit/area.js';
import { GET_STARTED_AREA } from './get-started/area.js';
import { GROUPS_AREA } from './groups/area.js';
import { MAIL_AREA } from './mail/area.js';
import { ORGANIZATIONS_AREA } from './organizations/area.js';
import { OVERVIEW_AREA } from './overview/area.js';
import { SESSIONS_AREA } from './sessions/area.js';
import { SSO_CLIENTS_AREA } from './sso-clients/area.js';
import { CONFIGURATION_AREA, OPERATORS_AREA } from './system/area.js';
import { USERS_AREA } from './users/area.js';
import { WORKSPACES_AREA } from './workspaces/area.js';

/** In the order of the navigation. */
export const AREAS: Area[] = [
  OVERVIEW_AREA,
  GET_STARTED_AREA,
  ORGANIZATIONS_AREA,
  USERS_AREA,
  WORKSPACES_AREA,
  GROUPS_AREA,
  APPLICATIONS_AREA,
  ACCESS_AREA,
  SSO_CLIENTS_AREA,
  AUDIT_AREA,
  SESSIONS_AREA,
  MAIL_AREA,
  OPERATORS_AREA,
  CONFIGURATION_AREA,
];
