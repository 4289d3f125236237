import type { ReactNode } from 'react';
import { Page } from '../../ui/index.js';
import { InHome } from '../common/home.js';
import { GroupTable } from './group-table.js';

export default function GroupList(): ReactNode {
  return (
    <InHome title="Groups">
      {(home) => (
        <Page title="Groups" description={home.organization.name}>
          <GroupTable home={home} />
        </Page>
      )}
    </InHome>
  );
}
