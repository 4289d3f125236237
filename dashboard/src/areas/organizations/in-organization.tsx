import { Button, Group } from '@mantine/core';
import { Building2, Lock } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { type Operator, type Schemas, useApi, useOperator } from '../../api/index.js';
import { EmptyState, Loaded, Page, useOrganizationId } from '../../ui/index.js';

export type Organization = Schemas['OrganizationView'];

interface InOrganizationProps {
  title: string;
  /** For a page whose path names it. */
  orgId?: string;
  /** Any one of several will do. */
  permission: string | string[];
  children: (organization: Organization) => ReactNode;
  /** Shown in place of the bare choice, for a screen that also works across organizations. */
  across?: (choice: ReactNode) => ReactNode;
}

/** For a screen about one organization: the switcher's, the only one, or else a choice. */
export function InOrganization(props: InOrganizationProps): ReactNode {
  const switched = useOrganizationId();
  const orgId = props.orgId ?? switched;
  return orgId ? <Chosen key={orgId} {...props} orgId={orgId} /> : <Choice {...props} />;
}

function Chosen({
  orgId,
  title,
  permission,
  children,
}: InOrganizationProps & { orgId: string }): ReactNode {
  const operator = useOperator();
  const query = useApi('get', '/api/admin/organizations/{orgId}', { params: { path: { orgId } } });
  const organization = query.data?.data;
  if (organization && mayIn(operator, permission, organization.id)) {
    return children(organization);
  }
  return (
    <Page title={title}>
      <Loaded query={query}>
        {({ data }) => (
          <EmptyState icon={Lock} title={`Your roles do not include this in ${data.name}`} />
        )}
      </Loaded>
    </Page>
  );
}

function Choice({ title, permission, children, across }: InOrganizationProps): ReactNode {
  const operator = useOperator();
  const query = useApi('get', '/api/admin/organizations', {
    params: { query: { order: 'asc', per_page: 12 } },
  });
  const choices = (query.data?.data ?? []).filter(
    ({ id, is_super_admin }) => !is_super_admin && mayIn(operator, permission, id),
  );
  if (choices[0] && choices.length === 1 && query.data?.last_page === 1)
    return children(choices[0]);

  const links = choices.map(({ id, name }) => (
    <Button key={id} component={Link} to={`?org=${id}`} variant="default" maw={260}>
      {name}
    </Button>
  ));
  if (across && query.data) return across(links);
  return (
    <Page title={title}>
      <div className="card">
        <Loaded query={query}>
          {() => (
            <EmptyState
              icon={Building2}
              title="Choose an organization"
              action={
                <Group justify="center" gap="xs" maw={640}>
                  {links}
                </Group>
              }
            >
              The switcher above the navigation finds any of them.
            </EmptyState>
          )}
        </Loaded>
      </div>
    </Page>
  );
}

function mayIn(operator: Operator, permission: string | string[], organizationId: string): boolean {
  return [permission].flat().some((name) => operator.may(name, { organizationId }));
}
