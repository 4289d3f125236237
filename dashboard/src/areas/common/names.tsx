import { Anchor, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useApi, useOperator } from '../../api/index.js';
import { Breakable, useOrganization } from '../../ui/index.js';
import { useApplication } from './application.js';

export function isUuid(text: string): boolean {
  return /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i.test(text);
}

export interface InText {
  /** It stands among words, where colour alone would not tell a link. */
  inText?: boolean;
}

/** A link by name, or the bare id for what is gone or out of the operator's sight. */
export function NameOrId({
  id,
  name,
  to,
  inText,
}: InText & { id: string; name?: string; to: string }): ReactNode {
  return name ? (
    <Anchor
      component={Link}
      to={to}
      underline={inText ? 'always' : undefined}
      style={{ overflowWrap: 'anywhere' }}
    >
      <Breakable>{name}</Breakable>
    </Anchor>
  ) : (
    <Text span ff="monospace" fz={13} title={id} style={{ overflowWrap: 'anywhere' }}>
      {isUuid(id) ? `${id.slice(0, 8)}…` : id}
    </Text>
  );
}

export function OrganizationName({ id }: { id: string }): ReactNode {
  return <NameOrId id={id} name={useOrganization(id)?.name} to={`/organizations/${id}`} />;
}

export function ApplicationName({ id }: { id: string }): ReactNode {
  return <NameOrId id={id} name={useApplication(id)?.name} to={`/applications/${id}`} />;
}

export function useUserEmail(userId: string): string | undefined {
  const enabled = useOperator().maySomewhere('user:read') && isUuid(userId);
  const params = { path: { userId } };
  return useApi('get', '/api/admin/users/{userId}', { params }, { enabled }).data?.data.email;
}

export function UserName({ id, inText }: InText & { id: string }): ReactNode {
  return <NameOrId id={id} name={useUserEmail(id)} to={`/users/${id}`} inText={inText} />;
}
