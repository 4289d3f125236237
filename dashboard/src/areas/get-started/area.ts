import { Rocket } from 'lucide-react';
import { type Area, screen } from '../../shell/area.js';

export const GET_STARTED_AREA: Area = {
  path: 'get-started',
  label: 'Get started',
  icon: Rocket,
  group: 'Home',
  isOffered: (operator) => operator.isSuperAdmin,
  routes: [screen('', () => import('./get-started.js'))],
};
