import {
  Button,
  Checkbox,
  type CheckboxGroupProps,
  Code,
  Group,
  Select,
  type SelectProps,
  SimpleGrid,
  Textarea,
  type TextareaProps,
} from '@mantine/core';
import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { fieldError, Muted } from '../../ui/index.js';

export const AS_CHECKBOX = { type: 'checkbox' } as const;

/** For a list with an item per line, for JSON, and for a policy. */
export function CodeInput(props: TextareaProps): ReactNode {
  return (
    <Textarea
      autosize
      minRows={2}
      maxRows={12}
      spellCheck={false}
      styles={{ input: { fontFamily: 'var(--mantine-font-family-monospace)', fontSize: 13 } }}
      {...props}
    />
  );
}

export function linesOf(text: string): string[] {
  return text
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
}

/** @returns null for an empty field */
export function jsonObjectOf(field: string, text: string): Record<string, unknown> | null {
  if (!text.trim()) return null;
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw fieldError(field, 'This is not valid JSON.');
  }
  if (!value || typeof value !== 'object' || Array.isArray(value)) {
    throw fieldError(field, 'This must be a JSON object.');
  }
  return value as Record<string, unknown>;
}

export function prettyJson(value: unknown): string {
  return value == null ? '' : JSON.stringify(value, null, 2);
}

const LIFETIMES = ['1', '7', '30', '90', '365'].map((days) => ({
  value: days,
  label: days === '1' ? 'In a day' : `In ${days} days`,
}));

/** Its value is `never` or a number of days, for `expiryOf`. */
export function ExpirySelect(props: SelectProps): ReactNode {
  const data = [{ value: 'never', label: 'Never' }, ...LIFETIMES];
  return <Select label="Expires" allowDeselect={false} data={data} {...props} />;
}

export function expiryOf(days: string): string | null {
  return days === 'never' ? null : new Date(Date.now() + Number(days) * 86_400_000).toISOString();
}

interface ChecklistProps extends Omit<CheckboxGroupProps, 'children'> {
  /** Each value with its label, or the values alone. */
  choices: Record<string, string> | string[];
  /** Fewer suit long names in a dialog. */
  columns?: number;
}

export function Checklist({ choices, columns = 3, ...group }: ChecklistProps): ReactNode {
  const pairs = Array.isArray(choices) ? choices.map((one) => [one, one]) : Object.entries(choices);
  return (
    <Checkbox.Group {...group}>
      <SimpleGrid cols={{ base: 1, xs: 2, sm: columns }} spacing="xs" my={6}>
        {pairs.map(([value, label]) => (
          <Checkbox key={value} value={value} label={label} />
        ))}
      </SimpleGrid>
    </Checkbox.Group>
  );
}

export function AddButton(props: { onClick: () => void; children: string }): ReactNode {
  return <Button leftSection={<Plus size={16} />} {...props} />;
}

/** The first few of some names, and how many more there are. */
export function Names({ names, shown = 3 }: { names: string[]; shown?: number }): ReactNode {
  const rest = names.slice(shown);
  return (
    <Group gap={4}>
      {names.slice(0, shown).map((name) => (
        <Code key={name}>{name}</Code>
      ))}
      {rest.length > 0 && (
        <span title={rest.join(', ')}>
          <Muted>+{rest.length} more</Muted>
        </span>
      )}
    </Group>
  );
}

export function count(number: number, noun: string): string {
  return `${number.toLocaleString()} ${noun}${number === 1 ? '' : 's'}`;
}

/** In a table's toolbar, what stands at the far end. */
export function ToolbarEnd({ children }: { children: ReactNode }): ReactNode {
  return (
    <Group gap="xs" ml="auto">
      {children}
    </Group>
  );
}
