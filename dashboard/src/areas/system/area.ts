import { Settings, UserCog } from 'lucide-react';
import { type Area, screen } from '../../shell/area.js';

export const OPERATORS_AREA: Area = {
  path: 'operators',
  label: 'Operators',
  icon: UserCog,
  group: 'Deployment',
  isOffered: (operator) =>
    operator.may('user:read', { organizationId: operator.deployment.admin_organization_id }),
  routes: [screen('', () => import('./operator-list.js'))],
};

export const CONFIGURATION_AREA: Area = {
  path: 'configuration',
  label: 'Configuration',
  icon: Settings,
  group: 'Deployment',
  isOffered: (operator) => operator.may('config:read'),
  routes: [screen('', () => import('./configuration.js'))],
};
