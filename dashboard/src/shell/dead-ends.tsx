import { Button } from '@mantine/core';
import { Compass, Lock, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRouteError } from 'react-router';
import { messageOf } from '../api/index.js';
import { Page } from '../ui/page.js';
import { EmptyState } from '../ui/states.js';

export function NoSuchPage(): ReactNode {
  return (
    <Page title="Page not found">
      <EmptyState icon={Compass} title="There is nothing at this address" />
    </Page>
  );
}

export function NotPermitted(): ReactNode {
  return (
    <Page title="No access">
      <EmptyState icon={Lock} title="Your roles do not include this page">
        A super-admin can give you another role.
      </EmptyState>
    </Page>
  );
}

/** Most often a screen's script is gone because the server was upgraded, which a reload mends. */
export function Crashed(): ReactNode {
  return (
    <EmptyState
      icon={TriangleAlert}
      title="This page could not be shown"
      action={<Button onClick={() => location.reload()}>Reload</Button>}
    >
      {messageOf(useRouteError())}
    </EmptyState>
  );
}
