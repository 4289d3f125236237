import { Anchor, Box, Breadcrumbs, Group, Stack, Tabs, Text, Title } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { Link, useNavigate, useParams } from 'react-router';
import { hasData, Loaded, type Query } from './states.js';

export interface Crumb {
  label: string;
  to: string;
}

interface PageProps {
  title: string;
  /** The pages above this one. */
  crumbs?: Crumb[];
  badge?: ReactNode;
  description?: ReactNode;
  actions?: ReactNode;
  children?: ReactNode;
}

export function Page({
  title,
  crumbs = [],
  badge,
  description,
  actions,
  children,
}: PageProps): ReactNode {
  useDocumentTitle(`${title} · Doorwell`);
  return (
    <Stack gap="lg">
      <nav aria-label="Breadcrumbs">
        <Breadcrumbs fz="xs" separatorMargin={8}>
          {[{ label: 'Doorwell', to: '/' }, ...crumbs].map(({ label, to }) => (
            <Anchor key={to} component={Link} to={to} c="dimmed" maw={240} truncate lh={1.5}>
              {label}
            </Anchor>
          ))}
          <Text span inherit aria-current="page" maw={240} truncate lh={1.5}>
            {title}
          </Text>
        </Breadcrumbs>
      </nav>
      <Group justify="space-between" align="start">
        <Box flex="1 1 16rem" miw={0}>
          <Group gap="sm">
            <Title miw={0}>{title}</Title>
            {badge}
          </Group>
          {description && (
            <Text component="div" c="dimmed" mt={4}>
              {description}
            </Text>
          )}
        </Box>
        {actions && <Group gap="xs">{actions}</Group>}
      </Group>
      {children}
    </Stack>
  );
}

interface LoadedPageProps<T> {
  query: Query<T>;
  /** The title until it has loaded, such as "Team". */
  noun: string;
  /** Where to go if there is no such thing. */
  list: Crumb;
  children: (data: T) => ReactNode;
}

/** For the page of one thing, which may be gone by the time that a link to it is followed. */
export function LoadedPage<T>({ query, noun, list, children }: LoadedPageProps<T>): ReactNode {
  if (hasData(query)) return children(query.data);
  return (
    <Page title={noun} crumbs={[list]}>
      <Loaded query={query}>{() => null}</Loaded>
    </Page>
  );
}

interface SectionProps {
  title: string;
  description?: ReactNode;
  actions?: ReactNode;
  /** The content reaches the card's edges, as a `Table` should. */
  flush?: boolean;
  children?: ReactNode;
}

export function Section({ title, description, actions, flush, children }: SectionProps): ReactNode {
  return (
    <section className="card" aria-label={title}>
      <Group justify="space-between" p="lg" pb={children ? 'md' : 'lg'}>
        <Box flex="1 1 14rem" miw={0}>
          <Title order={2}>{title}</Title>
          {description && (
            <Text component="div" c="dimmed" mt={2}>
              {description}
            </Text>
          )}
        </Box>
        {actions && <Group gap="xs">{actions}</Group>}
      </Group>
      {children &&
        (flush ? (
          children
        ) : (
          <Box px="lg" pb="lg">
            {children}
          </Box>
        ))}
    </section>
  );
}

export interface Tab {
  id: string;
  label: string;
  content: ReactNode;
  hidden?: boolean;
}

interface PageTabsProps {
  base: string;
  /** A query string that every tab keeps. */
  search?: string;
  tabs: Tab[];
}

/** Tabs that are links. The route ends in `:tab?`, and `base` is the path before it. */
export function PageTabs({ base, search = '', tabs }: PageTabsProps): ReactNode {
  const navigate = useNavigate();
  const { tab } = useParams();
  const shown = tabs.filter(({ hidden }) => !hidden);
  const current = shown.find(({ id }) => id === tab) ?? shown[0];
  if (!current) return null;
  return (
    <Tabs value={current.id} onChange={(id) => void navigate(`${base}/${id}${search}`)}>
      <Tabs.List>
        {shown.map(({ id, label }) => (
          <Tabs.Tab key={id} value={id}>
            {label}
          </Tabs.Tab>
        ))}
      </Tabs.List>
      <Tabs.Panel key={`${base}/${current.id}`} value={current.id} pt="lg">
        <Stack gap="lg">{current.content}</Stack>
      </Tabs.Panel>
    </Tabs>
  );
}
