/** A reason not to start that the person running the server can fix. Shown without a stack. */
export class StartupError extends Error {
  override readonly name = 'StartupError';
}

export function invalidSettings(problems: string[]): StartupError {
  return new StartupError(['Invalid settings:', ...problems].join('\n  '));
}

export function startupMessage(error: Error): string {
  return error instanceof StartupError ? error.message : String(error.stack);
}
