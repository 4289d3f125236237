type Library = typeof import('@simplewebauthn/server') &
  typeof import('@simplewebauthn/server/helpers');

/** Loaded on first use, because it would take a tenth of the server's start. */
export async function webAuthn(): Promise<Library> {
  return {
    ...(await import('@simplewebauthn/server')),
    ...(await import('@simplewebauthn/server/helpers')),
  };
}
