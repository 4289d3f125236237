import {
  Autocomplete,
  type AutocompleteProps,
  Code,
  Select,
  type SelectProps,
  TextInput,
} from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { type ReactNode, useState } from 'react';
import { useApi } from '../../api/index.js';
import { KEEP_PAGE, Muted } from '../../ui/index.js';
import { type ApplicationProps, useMay } from '../common/application.js';
import { useUserEmail } from '../common/names.js';
import { SearchSelect, type SearchSelectProps } from '../common/search-select.js';
import { APPLICATION, TENANT } from './tenant.js';

/** A user is any id, registered or not, so what was typed is always among the choices. */
export function UserSelect({ app, ...select }: ApplicationProps & SearchSelectProps): ReactNode {
  const maySearch = useMay(app)('user:read');
  const [typed, setTyped] = useState('');
  const [search] = useDebouncedValue(typed, 200);
  const params = { path: { applicationId: app.id }, query: { search, per_page: 10 } };
  const found = useApi('get', `${TENANT}/users`, { params }, { ...KEEP_PAGE, enabled: maySearch });
  const chosenLabel = useUserEmail(select.value ?? '') ?? select.value ?? '';
  if (!maySearch) {
    const { value, error, onChange } = select;
    return (
      <TextInput
        label="User id"
        required
        value={value ?? ''}
        error={error}
        onChange={(event) => onChange(event.currentTarget.value)}
      />
    );
  }
  const options = found.data?.data.map(({ id, email }) => ({ value: id, label: email })) ?? [];
  if (typed && !options.some(({ value, label }) => value === typed || label === typed)) {
    options.push({ value: typed, label: typed });
  }
  return (
    <SearchSelect
      label="User"
      placeholder="An email, a name or an id"
      required
      {...select}
      options={options}
      chosenLabel={chosenLabel}
      onSearch={setTyped}
      renderOption={({ option }) =>
        option.value === option.label ? <Muted>Use the id “{option.value}”</Muted> : option.label
      }
    />
  );
}

export function RoleSelect({ appId, ...select }: { appId: string } & SelectProps): ReactNode {
  const roles = useApi('get', `${APPLICATION}/roles`, { params: { path: { appId } } }).data?.data;
  const data = roles?.map(({ id, name }) => ({ value: id, label: name }));
  return (
    <Select
      searchable
      limit={100}
      allowDeselect={false}
      nothingFoundMessage="No such role"
      data={data}
      {...select}
      value={select.value || null}
    />
  );
}

export function PermissionInput({
  app,
  ...input
}: ApplicationProps & AutocompleteProps): ReactNode {
  const params = { path: { appId: app.id } };
  const known = useApi('get', `${APPLICATION}/permissions`, { params }).data?.data;
  return (
    <Autocomplete
      label="Permission"
      placeholder="resource:action"
      required
      limit={50}
      data={known?.map(({ slug }) => slug).sort()}
      {...input}
    />
  );
}

export function Scope({ value }: { value: string | null }): ReactNode {
  return value ? <Code>{value}</Code> : <Muted>Everywhere</Muted>;
}
