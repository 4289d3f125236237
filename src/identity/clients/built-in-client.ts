import { isDeepStrictEqual } from 'node:util';
import { resourceProtected } from '../../platform/index.js';
import type { CreateClientInput } from './client-input.dto.js';
import type { Client } from './client.entity.js';

export const CLI_CLIENT_ID = 'doorwell-cli';

/** How the command line signs in: as a native app, on whichever port is free (RFC 8252 §7.3). */
export const CLI_CLIENT: CreateClientInput = {
  name: 'Doorwell CLI',
  client_type: 'public',
  redirect_uris: ['http://127.0.0.1/callback'],
  allowed_scopes: ['openid', 'profile', 'email', 'offline_access', 'roles'],
  skip_consent: true,
};

const EDITABLE = ['name', 'description', 'logoUrl', 'branding', 'loginMethods', 'skipConsent'];

/** @param changes absent: it is to be deleted */
export function assertCliKeepsWorking(client: Client, changes?: Partial<Client>): void {
  if (client.publicId !== CLI_CLIENT_ID) return;
  const isHarmless = ([column, value]: [string, unknown]): boolean =>
    EDITABLE.includes(column) || isDeepStrictEqual(value, client[column as keyof Client]);
  if (changes && Object.entries(changes).every(isHarmless)) return;
  throw resourceProtected({
    message: "The CLI's client cannot be removed, switched off or given other protocol settings.",
  });
}
