import { LayoutGrid } from 'lucide-react';
import { type Area, screen } from '../../shell/area.js';

export const SSO_CLIENTS_AREA: Area = {
  path: 'sso-clients',
  label: 'SSO clients',
  icon: LayoutGrid,
  group: 'Manage',
  isOffered: (operator) => operator.maySomewhere('client:read'),
  byOrganization: true,
  routes: [screen('', () => import('./sso-client-list.js'))],
};
