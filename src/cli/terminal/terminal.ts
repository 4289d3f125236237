import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { Failure, usageError } from '../failure.js';
import { asJson, asRecord, asTable, harmless } from './format.js';

export interface TerminalOptions {
  json?: boolean;
  verbose?: boolean;
  force?: boolean;
}

/** Results go to standard output. Questions, notes and errors go to standard error. */
export class Terminal {
  readonly isInteractive = Boolean(process.stdin.isTTY && process.stderr.isTTY);

  constructor(readonly options: TerminalOptions) {}

  /** @param columns what the table of a list shows. JSON shows everything. */
  show(result: object, columns?: string[]): void {
    if (this.options.json) return this.showJson(result);
    if (!Array.isArray(result)) return this.print(asRecord(result));
    const rows = result as object[];
    if (rows[0]) this.print(asTable(rows, columns ?? Object.keys(rows[0])));
    else this.note('None.');
  }

  showJson(result: object): void {
    this.print(asJson(result));
  }

  note(...lines: string[]): void {
    for (const line of lines) process.stderr.write(`${harmless(line)}\n`);
  }

  trace(line: string): void {
    if (this.options.verbose) this.note(line);
  }

  report({ message, refusal, lines }: Failure): void {
    if (this.options.json) {
      const error = { ...refusal, message, ...(lines.length > 0 && { problems: lines }) };
      return void process.stderr.write(`${asJson({ error })}\n`);
    }
    this.note(`error: ${message}${refusal ? ` (${refusal.code})` : ''}`, ...lines);
  }

  /** Returns only if the user agrees. Silence is no consent, so a script needs `--force`. */
  async confirm(question: string): Promise<void> {
    if (this.options.force) return;
    if (!this.isInteractive) throw usageError(`${question} Add --force to confirm.`);
    if (!/^y(es)?$/i.test((await this.ask(`${question} [y/N] `)).trim())) throw cancelled();
  }

  /** Reads one line, which is not echoed if it is `hidden`. */
  ask(prompt: string, options: { hidden?: boolean; signal?: AbortSignal } = {}): Promise<string> {
    const reader = createInterface({
      input: process.stdin,
      output: options.hidden ? undefined : process.stderr,
      terminal: this.isInteractive,
      signal: options.signal,
    });
    if (options.hidden) process.stderr.write(prompt);
    return new Promise<string>((resolve, reject) => {
      reader.once('line', resolve).once('close', () => reject(cancelled()));
      reader.setPrompt(harmless(prompt));
      reader.prompt();
    }).finally(() => {
      reader.close();
      if (options.hidden || !this.isInteractive) process.stderr.write('\n');
    });
  }

  async askNewSecret(name: string): Promise<string> {
    const first = await this.ask(`New ${name}: `, { hidden: true });
    if (first === (await this.ask('Once more: ', { hidden: true }))) return first;
    throw new Failure('The two entries differ.');
  }

  /** All of standard input, without the line end that `echo` adds. */
  async readInput(): Promise<string> {
    return (await text(process.stdin)).replace(/\r?\n$/, '');
  }

  private print(output: string): void {
    process.stdout.write(`${output}\n`);
  }
}

const cancelled = (): Failure => new Failure('Cancelled.');
