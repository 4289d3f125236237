import { Alert, Button, Fieldset, Group, Stack } from '@mantine/core';
import { useForm, type UseFormReturnType } from '@mantine/form';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { ApiError } from '../api/index.js';
import { type Action, useAction } from './action.js';

type Fields = Record<string, unknown>;

interface ApiFormOptions<Values, Result> extends Action<Values, Result> {
  /** Named as the API names them, which is how a server's error finds its field. */
  initialValues: Values;
  /** The field that an error code is about, as in `{ RESOURCE_ALREADY_EXISTS: 'slug' }`. */
  fieldOf?: Record<string, string>;
}

interface Submission {
  send: () => void;
  pending: boolean;
  /** What went wrong, where it belongs to no field. */
  problem?: string;
}

export type ApiForm<Values extends Fields> = UseFormReturnType<Values> & Submission;

/** Thrown by `run` for what the browser itself finds wrong with a field. */
export function fieldError(field: string, message: string): ApiError {
  return new ApiError(400, 'VALIDATION_INVALID_FORMAT', message, { [field]: [message] });
}

export function useApiForm<Values extends Fields, Result>(
  options: ApiFormOptions<Values, Result>,
): ApiForm<Values> {
  const form = useForm({ initialValues: options.initialValues });
  const [problem, setProblem] = useState<string>();
  const action = useAction(options, (error) => {
    const { fields, rest } = sortErrors(error, form.getValues(), options.fieldOf);
    form.setErrors(fields);
    setProblem(rest);
  });
  const send = (): void => {
    if (action.isPending) return;
    const values = form.getValues();
    form.clearErrors();
    setProblem(undefined);
    action.mutate(values, { onSuccess: () => form.resetDirty(values) });
  };
  return { ...form, send, pending: action.isPending, problem };
}

function sortErrors(
  error: Error,
  values: Fields,
  fieldOf: Record<string, string> = {},
): { fields: Record<string, string>; rest?: string } {
  if (!(error instanceof ApiError)) return { fields: {}, rest: error.message };
  const named = fieldOf[error.code];
  if (named) return { fields: { [named]: error.message } };

  const fields: Record<string, string> = {};
  const rest: string[] = [];
  for (const [field, messages] of Object.entries(error.details)) {
    for (const message of Array.isArray(messages) ? messages.map(String) : []) {
      // The server's sentences begin with the field's path, which the label has already said.
      const [path = '', ...words] = message.split(' ');
      if (path.startsWith(field) && has(values, path)) fields[path] ??= asSentence(words.join(' '));
      else if (has(values, field)) fields[field] ??= message;
      else rest.push(message);
    }
  }
  const placed = Object.keys(fields).length > 0;
  return { fields, rest: placed ? rest.join('; ') || undefined : error.message };
}

function has(values: Fields, path: string): boolean {
  const step = (value: unknown, key: string): unknown => (value as Fields | undefined)?.[key];
  return path.split('.').reduce(step, values) !== undefined;
}

function asSentence(predicate: string): string {
  return `This ${predicate.replace(/\.$/, '')}.`;
}

interface FormProps {
  form: Submission & { errors: object };
  children?: ReactNode;
  submit?: string;
  danger?: boolean;
  disabled?: boolean;
  /** Shows the values, and no way to change them. */
  readOnly?: boolean;
  onCancel?: () => void;
  /** More buttons, before the main one. */
  actions?: ReactNode;
  fullWidth?: boolean;
}

export function Form({ form, children, submit = 'Save changes', ...props }: FormProps): ReactNode {
  const element = useRef<HTMLFormElement>(null);
  const wasPending = useRef(false);
  useEffect(() => {
    if (wasPending.current && !form.pending) {
      element.current?.querySelector<HTMLElement>('[aria-invalid=true]')?.focus();
    }
    wasPending.current = form.pending;
  }, [form.pending]);

  return (
    <form
      ref={element}
      onSubmit={(event) => {
        event.preventDefault();
        event.stopPropagation();
        form.send();
      }}
    >
      <Fieldset variant="unstyled" m={0} miw={0} disabled={props.readOnly}>
        <Stack>
          {children}
          {form.problem && <Alert color="red">{form.problem}</Alert>}
          {!props.readOnly && (
            <Group justify="end" gap="xs" mt={4} grow={props.fullWidth}>
              {props.onCancel && (
                <Button variant="default" onClick={props.onCancel}>
                  Cancel
                </Button>
              )}
              {props.actions}
              <Button
                type="submit"
                color={props.danger ? 'red' : undefined}
                loading={form.pending}
                disabled={props.disabled}
              >
                {submit}
              </Button>
            </Group>
          )}
        </Stack>
      </Fieldset>
    </form>
  );
}

type Blanked<T> = { [Key in keyof T]: string extends T[Key] ? T[Key] | null : T[Key] };

/** An emptied text field clears its value, for which the API takes null. */
export function blanksToNull<T extends object>(values: T): Blanked<T> {
  const entries = Object.entries(values) as [string, unknown][];
  return Object.fromEntries(
    entries.map(([name, value]) => [name, value === '' ? null : value]),
  ) as Blanked<T>;
}
