import { LayoutDashboard } from 'lucide-react';
import { type Area, screen } from '../../shell/area.js';

export const OVERVIEW_AREA: Area = {
  path: 'overview',
  label: 'Overview',
  icon: LayoutDashboard,
  group: 'Home',
  isOffered: (operator) => operator.maySomewhere('stats:read') && operator.maySomewhere('org:read'),
  byOrganization: true,
  routes: [screen('', () => import('./overview.js'))],
};
