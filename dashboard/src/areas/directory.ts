import { Building2 } from 'lucide-react';
import { type Area, screen } from '../shell/area.js';

export const DIRECTORY_AREAS: Area[] = [
  {
    path: 'organizations',
    label: 'Organizations',
    icon: Building2,
    group: 'Manage',
    isOffered: (operator) => operator.maySomewhere('org:read'),
    routes: [screen('', () => import('./organizations/organization-list.js'))],
  },
];
