import createClient from 'openapi-fetch';
import createHooks from 'openapi-react-query';
import { ApiError } from './errors.js';
import type { components, paths } from './schema.js';

export type Schemas = components['schemas'];

async function csrfToken(): Promise<string> {
  const read = (): string | undefined => /(?:^|; )XSRF-TOKEN=([^;]+)/.exec(document.cookie)?.[1];
  if (!read()) await fetch('/sanctum/csrf-cookie');
  return read() ?? '';
}

/** `fetch` on the operator's session. @throws ApiError unless the reply is a success */
export async function send(request: Request): Promise<Response> {
  let response: Response;
  try {
    if (request.method !== 'GET') request.headers.set('X-XSRF-TOKEN', await csrfToken());
    response = await fetch(request);
  } catch (error) {
    if (request.signal.aborted) throw error;
    throw new ApiError(0, 'UNREACHABLE', 'The server cannot be reached. Check your connection.');
  }
  if (!response.ok) throw await ApiError.from(response);
  return response;
}

/** For writes: `api.POST(path, { params, body })`. A refusal throws. */
export const api = createClient<paths>({ fetch: send });

/** For reads: `useApi('get', path, { params })`. */
export const { useQuery: useApi, useInfiniteQuery: useApiPages, queryOptions } = createHooks(api);

/** What a write's `{ data: … }` envelope holds. */
export async function dataOf<T>(call: Promise<{ data?: { data: T } }>): Promise<T> {
  return (await call).data!.data;
}
