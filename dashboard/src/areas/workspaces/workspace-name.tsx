import type { ReactNode } from 'react';
import { Muted } from '../../ui/index.js';
import { type InText, isUuid, NameOrId } from '../common/names.js';
import { Scope } from '../common/scope.js';
import { linkToWorkspace, useWorkspace, type Workspace } from './workspace.js';

interface InOrganization {
  organizationId: string;
}

export function WorkspaceName({ organizationId, id }: InOrganization & { id: string }): ReactNode {
  const name = useWorkspace(organizationId, id)?.name;
  return <NameOrId id={id} name={name} to={linkToWorkspace(organizationId, id)} />;
}

export function WorkspaceLink({
  organizationId,
  workspace: { id, name, scope, status },
  inText,
}: InOrganization & InText & { workspace: Workspace }): ReactNode {
  return (
    <span title={scope}>
      <NameOrId inText={inText} id={id} name={name} to={linkToWorkspace(organizationId, id)} />
      {status === 'suspended' && !inText && <Muted> (suspended)</Muted>}
    </span>
  );
}

/** As `Scope`, but `workspace:<id>` goes by the workspace's name. */
export function NamedScope({
  organizationId,
  value,
  inText,
}: InOrganization & InText & { value: string | null }): ReactNode {
  const id = /^workspace:(.+)/.exec(value ?? '')?.[1] ?? '';
  const workspace = useWorkspace(organizationId, isUuid(id) ? id : null);
  if (!workspace || workspace.scope !== value) return <Scope value={value} />;
  return <WorkspaceLink organizationId={organizationId} workspace={workspace} inText={inText} />;
}
