import { useDebouncedValue } from '@mantine/hooks';
import { type ReactNode, useState } from 'react';
import { useParams } from 'react-router';
import { type Schemas, type Target, useApi, useOperator } from '../../api/index.js';
import { KEEP_PAGE, LoadedPage } from '../../ui/index.js';
import { type SearchSelectProps, SearchSelect } from './search-select.js';

export type Application = Schemas['ApplicationView'];

export interface ApplicationProps {
  app: Application;
}

/** As much of one as an operator may know who reads only its users. */
export type NamedApplication = Schemas['ApplicationNameView'];

export interface NamedApplicationProps {
  app: NamedApplication;
}

export function targetOf(app: NamedApplication): Target {
  return { applicationId: app.id, organizationId: app.organization_id };
}

/** Whether the operator holds all of these over the application. */
export function useMay(app: NamedApplication): (...permissions: string[]) => boolean {
  const operator = useOperator();
  return (...permissions) =>
    permissions.every(
      (permission) =>
        (app.status !== 'archived' || permission.endsWith(':read')) &&
        operator.may(permission, targetOf(app)),
    );
}

/** Whether the operator holds a permission over some whole organization, not just an application. */
export function useMayInAnOrganization(permission: string): boolean {
  const operator = useOperator();
  return (
    operator.maySomewhere(permission) && operator.limitOf(permission)?.organization_ids.length !== 0
  );
}

/** Undefined while it loads, and for an operator who may not read it. */
export function useApplication(appId: string | null | undefined): Application | undefined {
  const enabled = useOperator().maySomewhere('app:read') && Boolean(appId);
  const params = { path: { appId: appId ?? '' } };
  return useApi('get', '/api/admin/applications/{appId}', { params }, { enabled }).data?.data;
}

/** Loads the application that the route's `:appId` names. */
export function RoutedApplication({
  children,
}: {
  children: (app: Application) => ReactNode;
}): ReactNode {
  const { appId = '' } = useParams();
  const query = useApi('get', '/api/admin/applications/{appId}', { params: { path: { appId } } });
  return (
    <LoadedPage
      query={query}
      noun="Application"
      list={{ label: 'Applications', to: '/applications' }}
    >
      {({ data }) => children(data)}
    </LoadedPage>
  );
}

interface ApplicationSelectProps extends SearchSelectProps {
  organizationId?: string;
  offers?: (app: Application) => boolean;
}

export function ApplicationSelect({
  organizationId,
  offers = () => true,
  ...select
}: ApplicationSelectProps): ReactNode {
  const [typed, setTyped] = useState('');
  const [search] = useDebouncedValue(typed, 200);
  const query = { search, organization_id: organizationId, sort: 'name', order: 'asc' } as const;
  const params = { query: { ...query, per_page: 50 } };
  const found = useApi('get', '/api/admin/applications', { params }, KEEP_PAGE).data;
  return (
    <SearchSelect
      {...select}
      chosenLabel={useApplication(select.value)?.name}
      hasMore={(found?.last_page ?? 1) > 1}
      options={(found?.data ?? [])
        .filter(offers)
        .map(({ id, name }) => ({ value: id, label: name }))}
      onSearch={setTyped}
    />
  );
}
