import { Select, type SelectProps } from '@mantine/core';
import type { ReactNode } from 'react';

export interface SearchSelectProps extends Omit<SelectProps, 'data' | 'value' | 'onChange'> {
  value?: string | null;
  onChange: (value: string) => void;
}

interface Found {
  options: { value: string; label: string }[];
  /** The chosen one's label, since it need not be among those found. */
  chosenLabel: string | undefined;
  onSearch: (text: string) => void;
}

/** A select whose options the server finds. The empty string is no choice. */
export function SearchSelect({
  value,
  onChange,
  options,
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
      filter={() => options}
      onChange={(next) => onChange(next ?? '')}
      onInput={(event) => onSearch(event.currentTarget.value.trim())}
      onDropdownClose={() => onSearch('')}
      onFocus={(event) => event.currentTarget.select()}
    />
  );
}
