function inputBreaks(before, after, at) {
  if (!after) return [`${at} is gone`];
  const lost = (before.choices ?? ['other values']).filter(
    (choice) => after.choices && !after.choices.includes(choice),
  );
  return [
    ...lost.map((choice) => `${at} no longer takes ${choice}`),
    ...(before.takesValue === after.takesValue ? [] : [`${at} differs in taking a value`]),
  ];
}

/** One sentence for each way in which `commands` break a script written against `kept`. */
export function commandBreaks(kept, commands) {
  return Object.entries(kept).flatMap(([command, keptInputs]) => {
    const inputs = commands[command];
    if (!inputs) return [`${command} is gone`];
    return [
      ...Object.entries(keptInputs).flatMap(([name, before]) =>
        inputBreaks(before, inputs[name], `${command} ${name}`),
      ),
      ...Object.keys(inputs)
        .filter((name) => inputs[name].required && !keptInputs[name]?.required)
        .map((name) => `${command} ${name} has become required`),
    ];
  });
}
