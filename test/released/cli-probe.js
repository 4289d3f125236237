// Loaded ahead of the command line, it prints every command in place of running one. To ask each
// for --help would take a process apiece.
import { createRequire } from 'node:module';

const { Command } = createRequire(process.argv[1])('commander');

function describe(command, parents) {
  const words = [...parents, command.name()];
  const options = command.options.flatMap((option) =>
    [option.long, option.short].filter(Boolean).map((flag) => [
      flag,
      {
        required: option.mandatory || option.description.endsWith('(required)'),
        takesValue: option.required,
        choices: option.argChoices,
      },
    ]),
  );
  const positions = command.registeredArguments.map(({ required, argChoices }, index) => [
    `argument ${index + 1}`,
    { required, takesValue: true, choices: argChoices },
  ]);
  return [
    [words.join(' '), Object.fromEntries([...positions, ...options])],
    ...command.commands.flatMap((child) => describe(child, words)),
  ];
}

Command.prototype.parseAsync = async function () {
  console.log(JSON.stringify(Object.fromEntries(describe(this, []))));
};
