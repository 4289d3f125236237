import { Anchor, Code } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { Schemas } from '../../../api/index.js';
import { Time } from '../../../ui/index.js';
import type { ApplicationProps } from '../../common/application.js';
import { localRoleName, RoleName } from '../../common/role-name.js';
import { GroupLink } from '../../groups/group-link.js';
import { NamedScope } from '../../workspaces/workspace-name.js';

/** How someone holds a permission, as a sentence. */
export function Grant({
  app,
  grant,
}: ApplicationProps & { grant: Schemas['GrantView'] }): ReactNode {
  const { role_name, permission, team_id, group_id, scope, expires_at } = grant;
  return (
    <div>
      Role{' '}
      <RoleName name={role_name}>
        <b>{localRoleName(role_name)}</b>
      </RoleName>{' '}
      grants <Code>{permission}</Code>
      {scope && (
        <>
          {' '}
          in <NamedScope inText organizationId={app.organization_id} value={scope} />
        </>
      )}
      {team_id && (
        <>
          {' '}
          through{' '}
          <Anchor component={Link} underline="always" to={`/access/${app.id}/teams/${team_id}`}>
            a team
          </Anchor>
        </>
      )}
      {group_id && (
        <>
          {' '}
          through <GroupLink organizationId={app.organization_id} id={group_id} />
        </>
      )}
      {expires_at && (
        <>
          {' '}
          until <Time exact value={expires_at} />
        </>
      )}
    </div>
  );
}
