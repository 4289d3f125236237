import { type ReactNode, useState } from 'react';
import { useApi } from '../../api/index.js';
import { Loaded, Section } from '../../ui/index.js';
import { AssignButton, HeldRoles } from '../access/held-roles.js';
import type { NamedApplicationProps } from '../common/application.js';
import { LoadMore } from '../common/cells.js';
import { GROUP, type GroupProps } from './group.js';

/** Each takes a request. */
const APPLICATIONS_AT_A_TIME = 10;

export function GroupRoles(props: GroupProps): ReactNode {
  const { applications } = props.home;
  const [shown, setShown] = useState(APPLICATIONS_AT_A_TIME);
  return (
    <>
      {applications.slice(0, shown).map((app) => (
        <RolesIn key={app.id} app={app} {...props} />
      ))}
      <LoadMore
        query={{
          hasNextPage: shown < applications.length,
          isFetchingNextPage: false,
          fetchNextPage: () => setShown(shown + APPLICATIONS_AT_A_TIME),
        }}
      />
    </>
  );
}

function RolesIn({ app, home, group }: GroupProps & NamedApplicationProps): ReactNode {
  const params = { path: { applicationId: app.id, groupId: group.id } };
  const roles = useApi('get', `${GROUP}/roles`, { params });
  const holder = { kind: 'group', id: group.id, workspaceId: group.workspace_id } as const;
  const isEmpty = roles.data?.data.length === 0;
  return (
    <Section
      flush
      title={app.name}
      description={roles.data && (isEmpty ? 'No roles here.' : 'Every member holds these.')}
      actions={home.mayWrite && <AssignButton app={app} holder={holder} />}
    >
      {!isEmpty && (
        <Loaded query={roles}>
          {({ data }) => (
            <HeldRoles
              label={`Roles in ${app.name}`}
              app={app}
              holder={holder}
              roles={data}
              mayRemove={home.mayWrite}
            />
          )}
        </Loaded>
      )}
    </Section>
  );
}
