import { MultiSelect, type MultiSelectProps } from '@mantine/core';
import { useDisclosure } from '@mantine/hooks';
import type { ReactNode } from 'react';

/** Its list closes after each choice, since it covers the form's buttons. */
export function SeveralSelect(select: MultiSelectProps): ReactNode {
  const [isOpen, { open, close }] = useDisclosure();
  return (
    <MultiSelect
      {...select}
      dropdownOpened={isOpen}
      onDropdownOpen={open}
      onDropdownClose={close}
      onOptionSubmit={close}
    />
  );
}
