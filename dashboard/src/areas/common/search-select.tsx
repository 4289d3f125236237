import {
  type ComboboxItem,
  defaultOptionsFilter,
  type OptionsFilter,
  Select,
  type SelectProps,
} from '@mantine/core';
import type { ReactNode } from 'react';

const SHOWN = 100;
export const MORE: ComboboxItem = { value: 'more', label: 'Type to find more', disabled: true };

const firstMatches: OptionsFilter = (input) => {
  const matches = defaultOptionsFilter({ ...input, limit: SHOWN + 1 }) as ComboboxItem[];
  return matches.length > SHOWN ? [...matches.slice(0, SHOWN), MORE] : matches;
};

/** Props for a select that has all of its options at hand, and may have too many to draw. */
export const LONG_LIST = { searchable: true, filter: firstMatches };

export interface SearchSelectProps extends Omit<SelectProps, 'data' | 'value' | 'onChange'> {
  value?: string | null;
  onChange: (value: string) => void;
}

interface Found {
  options: { value: string; label: string }[];
  /** The server has found more than these. */
  hasMore: boolean;
  /** The chosen one's label, since it need not be among those found. */
  chosenLabel: string | undefined;
  onSearch: (text: string) => void;
}

/** A select whose options the server finds. The empty string is no choice. */
export function SearchSelect({
  value,
  onChange,
  options,
  hasMore,
  chosenLabel,
  onSearch,
  ...select
}: SearchSelectProps & Found): ReactNode {
  const chosen = options.find((option) => option.value === value);
  const label = chosen?.label ?? chosenLabel ?? '';
  return (
    <Select
      searchable
      allowDeselect={false}
      maxLength={255}
      nothingFoundMessage="Nothing matches"
      {...select}
      value={value || null}
      data={value && !chosen ? [{ value, label }, ...options] : options}
      filter={() => (hasMore ? [...options, MORE] : options)}
      onChange={(next) => onChange(next ?? '')}
      onInput={(event) => onSearch(event.currentTarget.value.trim())}
      onDropdownClose={() => onSearch('')}
      onFocus={(event) => event.currentTarget.select()}
    />
  );
}
