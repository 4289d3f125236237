import { Button, Select } from '@mantine/core';
import { AppWindow, CirclePause, Lock } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, useParams, useSearchParams } from 'react-router';
import { useOperator } from '../../api/index.js';
import { EmptyState, Loaded, Page, useListState } from '../../ui/index.js';
import { InOrganization, type Organization } from '../organizations/in-organization.js';
import type { NamedApplication } from './application.js';
import { useHomeApplications } from './home-applications.js';
import { LONG_LIST } from './search-select.js';

/** An organization, with the way to its workspaces and groups. */
export interface Home {
  organization: Organization;
  applications: NamedApplication[];
  /** The one that `?app=` names, or the oldest. */
  app: NamedApplication;
  mayWrite: boolean;
}

export interface HomeProps {
  home: Home;
}

interface InHomeProps {
  title: string;
  children: (home: Home) => ReactNode;
}

/** For a screen about the organization that the route's `:orgId`, or else the switcher, names. */
export function InHome({ title, children }: InHomeProps): ReactNode {
  const { orgId } = useParams();
  return (
    <InOrganization title={title} permission="user:read" orgId={orgId}>
      {(organization) => (
        <WithHome
          organization={organization}
          frame={(obstacle) => (
            <Page title={title} description={organization.name}>
              {obstacle}
            </Page>
          )}
        >
          {children}
        </WithHome>
      )}
    </InOrganization>
  );
}

interface WithHomeProps {
  organization: Organization;
  /** Goes around what is drawn in place of the children. */
  frame?: (obstacle: ReactNode) => ReactNode;
  children: (home: Home) => ReactNode;
}

export function WithHome({
  organization,
  frame = (obstacle) => obstacle,
  children,
}: WithHomeProps): ReactNode {
  const [params] = useSearchParams();
  const mayWrite = useOperator().may('role:assign', { organizationId: organization.id });
  const isOpen = organization.status === 'active' && !organization.is_super_admin;
  const query = useHomeApplications(organization.id, isOpen);
  const applications = query.data ?? [];
  const app = applications.find(({ id }) => id === params.get('app')) ?? applications[0];
  if (isOpen && app) return children({ organization, applications, app, mayWrite });
  return frame(
    <div className="card">
      {isOpen ? (
        <Loaded query={query}>{() => <NoApplication organization={organization} />}</Loaded>
      ) : (
        <Closed organization={organization} />
      )}
    </div>,
  );
}

function Closed({ organization }: { organization: Organization }): ReactNode {
  const { id, name, status, is_super_admin } = organization;
  if (is_super_admin)
    return (
      <EmptyState icon={Lock} title={`${name} has no workspaces or groups`}>
        It holds only operators. Choose another organization in the switcher above the navigation.
      </EmptyState>
    );
  const action = (
    <Button component={Link} to={`/organizations/${id}`} variant="default">
      Go to the organization
    </Button>
  );
  return (
    <EmptyState icon={CirclePause} title={`${name} is ${status}`} action={action}>
      Its workspaces and groups are kept, but cannot be opened until it is active again.
    </EmptyState>
  );
}

function NoApplication({ organization: { id } }: { organization: Organization }): ReactNode {
  const mayCreate = useOperator().may('app:create', { organizationId: id });
  const action = mayCreate && (
    <Button component={Link} to={`/applications?org=${id}`} variant="default">
      Go to applications
    </Button>
  );
  return (
    <EmptyState icon={AppWindow} title="No active application" action={action}>
      Workspaces and groups are reached through an application whose home is this organization.{' '}
      {mayCreate ? 'Create or activate one first.' : 'Ask an operator to create or activate one.'}
    </EmptyState>
  );
}

export function choicesOf({ applications }: Home): { value: string; label: string }[] {
  return applications.map(({ id, name }) => ({ value: id, label: name }));
}

/** Chooses the application whose roles are shown. With only one, nothing is drawn. */
export function HomeSwitcher({ home }: HomeProps): ReactNode {
  const list = useListState();
  if (home.applications.length < 2) return null;
  return (
    <Select
      {...LONG_LIST}
      aria-label="Application"
      w={220}
      leftSection={<AppWindow size={15} />}
      allowDeselect={false}
      nothingFoundMessage="Nothing matches"
      data={choicesOf(home)}
      value={home.app.id}
      onChange={(app) => list.set({ app })}
      onFocus={(event) => event.currentTarget.select()}
    />
  );
}

/** The query string that keeps the choice of `HomeSwitcher`. */
export function searchOf({ app, applications }: Home): string {
  return app === applications[0] ? '' : `?app=${app.id}`;
}
