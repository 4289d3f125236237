import { InvalidArgumentError } from 'commander';

/** One input of a command. `given_name` is `--given-name` here and `given_name` on the wire. */
export interface Field {
  key: string;
  help: string;
  /** What `--help` calls its value. A field without one is a switch. */
  placeholder?: string;
  /** In place of the one that follows from the key. */
  flag?: string;
  /** A letter that stands for the flag. */
  short?: string;
  required?: boolean;
  /** Asked for on a terminal when it is absent. */
  asked?: boolean;
  /** Given as an argument: always, or as an alternative to its flag. */
  positional?: 'only' | 'also';
  /** A switch that has a `--no-` form too. */
  negatable?: boolean;
  /** Asked for unseen when required and absent, and read from standard input when it is `-`. */
  secret?: boolean;
  choices?: readonly string[];
  parse?: (text: string, earlier: unknown) => unknown;
}

export const flagOf = ({ flag, key }: Field): string => flag ?? key.replaceAll('_', '-');

export const required = (field: Field): Field => ({ ...field, required: true });
export const argument = (field: Field): Field => ({ ...field, required: true, positional: 'only' });
export const renamed = (flag: string, field: Field): Field => ({ ...field, flag });

export function text(key: string, help: string, placeholder: string = 'text'): Field {
  return { key, help, placeholder };
}

export const url = (key: string, help: string): Field => text(key, help, 'url');
export const time = (key: string, help: string): Field => text(key, `${help} (ISO 8601)`, 'time');

export function secret(key: string, help: string): Field {
  return { ...text(key, `${help}; "-" reads it from standard input`), secret: true };
}

export function choice(key: string, help: string, choices: readonly string[]): Field {
  return { ...text(key, help, 'choice'), choices };
}

export const toggle = (key: string, help: string): Field => ({ key, help });
export const yesOrNo = (key: string, help: string): Field => ({ key, help, negatable: true });

/** Parts a list whose items may hold spaces. */
export const COMMAS = /\s*,\s*/;

export function list(key: string, help: string, separator: RegExp = /[\s,]+/): Field {
  const parse = (given: string, earlier: unknown): string[] => [
    ...((earlier as string[] | undefined) ?? []),
    ...given.trim().split(separator).filter(Boolean),
  ];
  return { ...text(key, help, 'a,b'), parse };
}

export function integer(key: string, help: string): Field {
  const parse = (given: string): number => {
    if (!/^\d+$/.test(given)) throw new InvalidArgumentError('It must be a whole number.');
    return Number(given);
  };
  return { ...text(key, help, 'n'), parse };
}

export function json(key: string, help: string): Field {
  const parse = (given: string): unknown => {
    try {
      return JSON.parse(given);
    } catch {
      throw new InvalidArgumentError('It must be JSON.');
    }
  };
  return { ...text(key, help, 'json'), parse };
}
