import { ScrollText } from 'lucide-react';
import { type Area, screen } from '../../shell/area.js';

export const AUDIT_AREA: Area = {
  path: 'audit',
  label: 'Audit log',
  icon: ScrollText,
  group: 'Monitor',
  isOffered: (operator) => operator.maySomewhere('audit:read'),
  byOrganization: true,
  routes: [screen('', () => import('./audit-log.js'))],
};
