import { Anchor } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useApi } from '../../api/index.js';
import { useHomeApplicationId } from '../common/home-applications.js';
import { GROUP, linkToGroup } from './group.js';

interface GroupLinkProps {
  organizationId: string;
  id: string;
}

/** For a sentence: "the group Sales", or "a group" where its name is out of sight. */
export function GroupLink({ organizationId, id }: GroupLinkProps): ReactNode {
  const applicationId = useHomeApplicationId(organizationId);
  const params = { path: { applicationId: applicationId ?? '', groupId: id } };
  const group = useApi('get', GROUP, { params }, { enabled: Boolean(applicationId) }).data?.data;
  if (!group) return 'a group';
  return (
    <>
      the group{' '}
      <Anchor component={Link} underline="always" to={linkToGroup(organizationId, id)}>
        {group.name}
      </Anchor>
    </>
  );
}
