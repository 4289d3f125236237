import { QueryCache, QueryClient } from '@tanstack/react-query';
import { hasStatus } from './errors.js';

export const OPERATOR_KEY = ['operator'];

/** A 401 from any call means that the session has ended, which brings up the sign-in page. */
export function noticeEndedSession(error: unknown): void {
  if (hasStatus(error, 401)) queryClient.setQueryData(OPERATOR_KEY, null);
}

export const queryClient: QueryClient = new QueryClient({
  queryCache: new QueryCache({ onError: noticeEndedSession }),
  defaultOptions: {
    queries: {
      staleTime: 5000,
      networkMode: 'always',
      retry: (failures, error) => failures < 1 && hasStatus(error, 0, 502, 503, 504),
    },
    mutations: { networkMode: 'always' },
  },
});
