import { MonitorSmartphone } from 'lucide-react';
import { type Area, screen } from '../../shell/area.js';

export const SESSIONS_AREA: Area = {
  path: 'sessions',
  label: 'Sessions',
  icon: MonitorSmartphone,
  group: 'Monitor',
  isOffered: (operator) => operator.maySomewhere('session:read'),
  byOrganization: true,
  routes: [screen('', () => import('./session-list.js'))],
};
