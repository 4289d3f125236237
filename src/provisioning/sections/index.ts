import type { Provider } from '@nestjs/common';
import { ApplicationSection } from './applications.js';
import { AssignmentSection } from './assignments.js';
import { ClaimDefinitionSection } from './claim-definitions.js';
import { ClaimValueSection } from './claim-values.js';
import { ClientSection } from './clients.js';
import { ConfigSection } from './config.js';
import { MappingSection } from './mappings.js';
import { OrganizationSection } from './organizations.js';
import { PermissionSection } from './permissions.js';
import { RoleSection } from './roles.js';
import type { Section } from './section.js';
import { UserSection } from './users.js';

/** An item links only to what comes before it here. */
const IN_ORDER = [
  ConfigSection,
  OrganizationSection,
  ApplicationSection,
  ClientSection,
  PermissionSection,
  RoleSection,
  MappingSection,
  ClaimDefinitionSection,
  UserSection,
  AssignmentSection,
  ClaimValueSection,
];

export const SECTIONS = Symbol('manifest sections');

export const SECTION_PROVIDERS: Provider[] = [
  ...IN_ORDER,
  { provide: SECTIONS, inject: IN_ORDER, useFactory: (...sections: Section[]) => sections },
];
