import { Argument, Command as Node, CommanderError, Option } from 'commander';
import type { Command, Values } from './command.js';
import { COMMANDS, GROUPS } from './commands/index.js';
import { version } from './commands/session.js';
import { EXIT, EXIT_MEANINGS, type ExitCode, Failure, usageError } from './failure.js';
import { type Field, flagOf } from './fields.js';
import { Api } from './remote/api.js';
import { Terminal, type TerminalOptions } from './terminal/terminal.js';

interface GlobalOptions extends TerminalOptions {
  server?: string;
}

const EPILOGUE = `
Environment:
  DOORWELL_SERVER        the same as --server
  DOORWELL_API_KEY       an operator API key, used in place of the stored login
  DOORWELL_API_KEY_FILE  a file that holds that key

Exit codes:
${Object.entries(EXIT_MEANINGS)
  .map(([code, meaning]) => `  ${code}  ${meaning}`)
  .join('\n')}`;

/** @returns the exit code, unless the command has set its own */
export async function run(argv: string[]): Promise<ExitCode | undefined> {
  const program = new Node('doorwell')
    .description('Run and manage a Doorwell server.')
    .option('--server <url>', 'the server (default: that of the last login, or localhost:3000)')
    .option('--json', 'print JSON, for scripts')
    .option('--verbose', 'show each request on standard error')
    .option('--force', 'ask for no confirmation')
    .version(version())
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError('Add --help to see the usage.')
    .addHelpText('after', EPILOGUE)
    .exitOverride();
  for (const [heading, commands] of Object.entries(COMMANDS)) {
    program.commandsGroup(heading);
    for (const command of commands) add(program, command);
  }

  try {
    await program.parseAsync(argv);
    return process.exitCode as ExitCode | undefined;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.ok : EXIT.usage;
    if (!(error instanceof Failure)) throw error;
    new Terminal(program.opts()).report(error);
    return error.exitCode;
  }
}

function add(program: Node, command: Command): void {
  const words = command.name.split(' ');
  const node = words.reduce((parent, word, depth) => {
    const summary = GROUPS[words.slice(0, depth + 1).join(' ')] ?? command.summary;
    const known = parent.commands.find((child) => child.name() === word);
    return known ?? parent.command(word).description(summary);
  }, program);
  const readers = (command.fields ?? []).map((field) => ({ field, read: declare(node, field) }));

  node.action(async () => {
    const options = program.opts<GlobalOptions>();
    const terminal = new Terminal(options);
    const values: Values = {};
    for (const { field, read } of readers) {
      const value = await complete(field, read(), terminal);
      if (value !== undefined) values[field.key] = value;
      else if (field.required) throw usageError(`--${flagOf(field)} is required.`);
    }
    await command.run(values, { terminal, api: new Api(options.server, terminal) });
  });
}

/** @returns what reads the field's value once the command line is parsed */
function declare(node: Node, field: Field): () => unknown {
  const flag = flagOf(field);
  const position = node.registeredArguments.length;
  const fromArgument = (): unknown => field.positional && node.processedArgs[position];
  if (field.positional === 'only') {
    const argument = new Argument(`<${flag}>`, field.help);
    node.addArgument(field.choices ? argument.choices(field.choices) : argument);
    return fromArgument;
  }
  if (field.positional) node.argument(`[${flag}]`, `the same as --${flag}`);

  const { short, placeholder } = field;
  const flags = `${short ? `-${short}, ` : ''}--${flag}${placeholder ? ` <${placeholder}>` : ''}`;
  const option = new Option(flags, field.required ? `${field.help} (required)` : field.help);
  if (field.choices) option.choices(field.choices);
  if (field.parse) option.argParser(field.parse);
  node.addOption(option);
  if (field.negatable) node.option(`--no-${flag}`, 'the opposite');

  return () => {
    const [named, placed] = [
      node.getOptionValue(option.attributeName()) as unknown,
      fromArgument(),
    ];
    if (named !== undefined && placed !== undefined) throw usageError(`Give --${flag} only once.`);
    return named ?? placed;
  };
}

async function complete(field: Field, given: unknown, terminal: Terminal): Promise<unknown> {
  if (field.secret && given === '-') return terminal.readInput();
  if (given !== undefined || !field.required || !terminal.isInteractive) return given;
  if (field.secret) return terminal.askNewSecret(flagOf(field));
  return field.asked ? terminal.ask(`Enter ${field.help}: `) : undefined;
}
