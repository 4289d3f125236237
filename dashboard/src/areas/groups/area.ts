import { UsersRound } from 'lucide-react';
import { type Area, screen } from '../../shell/area.js';

export const GROUPS_AREA: Area = {
  path: 'groups',
  label: 'Groups',
  icon: UsersRound,
  group: 'Manage',
  isOffered: (operator) => operator.maySomewhere('user:read'),
  byOrganization: true,
  routes: [
    screen('', () => import('./group-list.js')),
    screen(':orgId/:groupId/:tab?', () => import('./group-page.js')),
  ],
};
