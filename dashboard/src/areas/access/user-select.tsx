import { Combobox, TextInput, useCombobox } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { type ReactNode, useState } from 'react';
import { api, dataOf, hasStatus, useApi } from '../../api/index.js';
import { fieldError, KEEP_PAGE, Muted } from '../../ui/index.js';
import {
  type NamedApplication,
  type NamedApplicationProps,
  useMay,
} from '../common/application.js';
import { isUuid, useUserEmail } from '../common/names.js';
import { TENANT } from './tenant.js';

const USERS = `${TENANT}/users`;

const isAddress = (text: string): boolean => /^\S+@\S+$/.test(text);

/**
 * The id behind a `UserSelect`'s value, for a form whose field is `user_id`. The API would take an
 * address as an id of the application's own, which no account ever has.
 */
export async function userIdOf(app: NamedApplication, value: string): Promise<string> {
  const refusal = (message: string): Error => fieldError('user_id', message);
  if (!value) throw refusal('Choose someone from the list, or type their whole address.');
  if (!isAddress(value)) return value;
  const params = { path: { applicationId: app.id }, query: { email: value } };
  const [user] = await dataOf(api.GET(USERS, { params })).catch((error: unknown) => {
    if (hasStatus(error, 403)) throw refusal('You may not look up addresses. Give the user’s id.');
    if (hasStatus(error, 400)) return [];
    throw error;
  });
  if (!user) throw refusal('No account here has this address. Create or invite the user first.');
  return user.id;
}

interface UserSelectProps extends NamedApplicationProps {
  /** It offers no id of the application's own. */
  accountsOnly?: boolean;
  value?: string;
  error?: ReactNode;
  onChange: (value: string) => void;
}

/**
 * Its value is an id, a whole address, or empty while the text is neither. A user is any id,
 * registered or not, so other text can be chosen as one.
 */
export function UserSelect({
  app,
  accountsOnly,
  value = '',
  error,
  onChange,
}: UserSelectProps): ReactNode {
  const maySearch = useMay(app)('user:read');
  const combobox = useCombobox({ onDropdownClose: () => combobox.resetSelectedOption() });
  // The text counts only as long as the form holds the value that it stands for.
  const [entry, setEntry] = useState({ text: '', value: '' });
  const email = useUserEmail(entry.value === value ? '' : value);
  const text = entry.value === value ? entry.text : (email ?? value);
  const enter = (next: typeof entry): void => {
    setEntry(next);
    onChange(next.value);
  };

  const typed = text.trim();
  const [search] = useDebouncedValue(typed, 200);
  const params = { path: { applicationId: app.id }, query: { search, per_page: 10 } };
  const enabled = maySearch && combobox.dropdownOpened;
  const users = useApi('get', USERS, { params }, { ...KEEP_PAGE, enabled }).data?.data ?? [];
  const isOwnId = !accountsOnly && typed !== '' && !typed.includes('@') && !isUuid(typed);

  return (
    <Combobox
      store={combobox}
      keepMounted={false}
      onOptionSubmit={(id) => {
        enter({ text: users.find((user) => user.id === id)?.email ?? id, value: id });
        combobox.closeDropdown();
      }}
    >
      <Combobox.Target withExpandedAttribute>
        <TextInput
          label={maySearch ? 'User' : 'User id'}
          placeholder={maySearch ? 'An email, a name or an id' : undefined}
          required
          data-autofocus
          maxLength={255}
          value={text}
          error={error}
          onChange={({ currentTarget: { value: next } }) => {
            const whole = next.trim();
            const isWhole = !maySearch || isAddress(whole) || isUuid(whole);
            enter({ text: next, value: isWhole ? whole : '' });
            combobox.resetSelectedOption();
            combobox.openDropdown();
          }}
          onClick={() => combobox.openDropdown()}
          onFocus={(event) => event.currentTarget.select()}
          onBlur={() => combobox.closeDropdown()}
        />
      </Combobox.Target>
      <Combobox.Dropdown hidden={!maySearch || (users.length === 0 && !isOwnId)}>
        <Combobox.Options aria-label="Users">
          {users.map(({ id, email }) => (
            <Combobox.Option key={id} value={id}>
              {email}
            </Combobox.Option>
          ))}
          {isOwnId && (
            <Combobox.Option value={typed}>
              <Muted>Use the id “{typed}”</Muted>
            </Combobox.Option>
          )}
        </Combobox.Options>
      </Combobox.Dropdown>
    </Combobox>
  );
}
