import { AppWindow } from 'lucide-react';
import { type Area, screen } from '../../shell/area.js';

export const APPLICATIONS_AREA: Area = {
  path: 'applications',
  label: 'Applications',
  icon: AppWindow,
  group: 'Manage',
  isOffered: (operator) => operator.maySomewhere('app:read'),
  byOrganization: true,
  routes: [
    screen('', () => import('./application-list.js')),
    screen(':appId/:tab?', () => import('./application-page.js')),
    screen(':appId/clients/:clientId/:tab?', () => import('./clients/client-page.js')),
    screen(':appId/webhooks/:webhookId', () => import('./webhooks/webhook-page.js')),
  ],
};
