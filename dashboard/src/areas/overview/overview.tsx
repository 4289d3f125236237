import { SimpleGrid, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { type Schemas, useApi, useOperator } from '../../api/index.js';
import {
  counted,
  Facts,
  Loaded,
  Page,
  Section,
  Status,
  Time,
  useOrganizationId,
} from '../../ui/index.js';
import { InOrganization, type Organization } from '../organizations/in-organization.js';
import { SignInChart } from './sign-in-chart.js';

const LIVE = { refetchInterval: 30_000 };

export default function Overview(): ReactNode {
  const seesAll = useOperator().may('stats:read');
  const organizationId = useOrganizationId();
  if (seesAll && !organizationId) return <OfDeployment />;
  return (
    <InOrganization title="Overview" permission="stats:read">
      {(organization) => <OfOrganization organization={organization} />}
    </InOrganization>
  );
}

/** The server keeps large figures for a while. */
function CountedAt({ time }: { time: string }): ReactNode {
  return (
    <Text size="sm" c="dimmed">
      Counted <Time value={time} />
    </Text>
  );
}

function OfDeployment(): ReactNode {
  const stats = useApi('get', '/api/admin/stats/overview', {}, LIVE);
  return (
    <Page title="Overview" description="All organizations">
      <Loaded query={stats}>
        {({ data }) => (
          <>
            <SimpleGrid cols={{ base: 2, md: 4 }}>
              <UserFigures users={data.users} />
              <Figure
                label="Organizations"
                value={data.organizations.total}
                note={`${data.organizations.active} active`}
              />
              <Figure
                label="Applications"
                value={data.applications.total}
                note={counted(data.clients.total, 'client')}
              />
            </SimpleGrid>
            <SignInChart days={data.logins_by_day} />
            <CountedAt time={data.generated_at} />
            <Health stores={data.system_health} queue={data.queue} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function OfOrganization({ organization }: { organization: Organization }): ReactNode {
  const params = { path: { orgId: organization.id } };
  const stats = useApi('get', '/api/admin/stats/organization/{orgId}', { params }, LIVE);
  return (
    <Page title="Overview" description={organization.name}>
      <Loaded query={stats}>
        {({ data }) => (
          <>
            <SimpleGrid cols={{ base: 2, md: 4 }}>
              <UserFigures users={data.users} />
              <Figure label="Invited" value={data.users.invited} note="yet to accept" />
              <Figure
                label="Clients"
                value={data.clients.total}
                note={`${data.clients.active} active`}
              />
            </SimpleGrid>
            <SignInChart days={data.logins_by_day} />
            <CountedAt time={data.generated_at} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function UserFigures({ users }: { users: Schemas['UserCounts'] }): ReactNode {
  return (
    <>
      <Figure
        label="Users"
        value={users.total}
        note={`${users.new_last_7d.toLocaleString()} new in 7 days`}
      />
      <Figure label="Active users" value={users.active_last_30d} note="signed in within 30 days" />
    </>
  );
}

function Figure({ label, value, note }: { label: string; value: number; note: string }): ReactNode {
  return (
    <div className="card" role="group" aria-label={label} style={{ padding: '1rem 1.25rem' }}>
      <Text c="dimmed">{label}</Text>
      <Text fz={28} fw={600} lh={1.4}>
        {value.toLocaleString()}
      </Text>
      <Text size="xs" c="dimmed">
        {note}
      </Text>
    </div>
  );
}

function Health({
  stores,
  queue,
}: {
  stores: Schemas['SystemHealth'];
  queue: Schemas['QueueHealth'];
}): ReactNode {
  const state = (isUp: boolean): ReactNode => (
    <Status value={isUp ? 'healthy' : 'unreachable'} tone={isUp ? 'good' : 'bad'} />
  );
  const oldest = queue.oldest_age_seconds;
  return (
    <SimpleGrid cols={{ base: 1, sm: 2 }}>
      <Section title="Stores">
        <Facts>
          {{
            Database: state(stores.database),
            Redis: stores.redis === undefined ? 'Not in use' : state(stores.redis),
          }}
        </Facts>
      </Section>
      <Section title="Queue of mail and webhooks">
        <Facts>
          {{
            Waiting: queue.backlog === 0 ? 'Nothing' : counted(queue.backlog, 'message'),
            'Being retried':
              queue.retrying === 0 ? (
                'Nothing'
              ) : (
                <Status value={counted(queue.retrying, 'message')} tone="warning" />
              ),
            Oldest:
              oldest !== null &&
              (oldest < 120
                ? counted(oldest, 'second')
                : counted(Math.round(oldest / 60), 'minute')),
          }}
        </Facts>
      </Section>
    </SimpleGrid>
  );
}
