import { Button, Group, Text, UnstyledButton } from '@mantine/core';
import type { ReactNode } from 'react';

interface NamedProps {
  detail?: ReactNode;
  /** Makes the name a button, for a row that opens a dialog. */
  onClick?: () => void;
  children: ReactNode;
}

/** As `RowLink`, for a row that has no page of its own. */
export function Named({ detail, onClick, children }: NamedProps): ReactNode {
  return (
    <div style={{ overflowWrap: 'anywhere', minWidth: '8rem' }}>
      {onClick ? (
        <UnstyledButton className="row-link" fz="sm" fw={500} onClick={onClick}>
          {children}
        </UnstyledButton>
      ) : (
        <Text fw={500}>{children}</Text>
      )}
      {detail && (
        <Text size="xs" c="dimmed">
          {detail}
        </Text>
      )}
    </div>
  );
}

interface CursorQuery {
  hasNextPage: boolean;
  isFetchingNextPage: boolean;
  fetchNextPage: () => unknown;
}

export const BY_CURSOR = {
  pageParamName: 'cursor',
  initialPageParam: '',
  getNextPageParam: (page: { next_cursor: string | null }): string | null => page.next_cursor,
};

export function LoadMore({ query }: { query: CursorQuery }): ReactNode {
  if (!query.hasNextPage) return null;
  return (
    <Group justify="center" py="sm" style={{ borderTop: '1px solid var(--line)' }}>
      <Button
        size="xs"
        variant="default"
        loading={query.isFetchingNextPage}
        onClick={() => query.fetchNextPage()}
      >
        Load more
      </Button>
    </Group>
  );
}
