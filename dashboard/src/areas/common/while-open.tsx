import { CirclePause } from 'lucide-react';
import type { ReactNode } from 'react';
import { EmptyState, useOrganization } from '../../ui/index.js';
import type { ApplicationProps } from './application.js';

/** For what uses the tenant API, which answers nobody unless both are active. */
export function WhileOpen({
  app,
  children,
}: ApplicationProps & { children: ReactNode }): ReactNode {
  const home = useOrganization(app.organization_id)?.status ?? 'active';
  if (app.status === 'active' && home === 'active') return children;
  const title =
    home === 'active' ? `This application is ${app.status}` : `Its organization is ${home}`;
  return (
    <div className="card">
      <EmptyState icon={CirclePause} title={title}>
        Its API keys, webhooks and access are kept, but are out of use and cannot be opened.
      </EmptyState>
    </div>
  );
}
