import { createParamDecorator, type ExecutionContext, type Type } from '@nestjs/common';
import { requestOf } from './execution-context.js';
import { Choice, Integer, Nested, Text } from './input/fields.js';
import { bare, data, type ReplyShape } from './replies.js';

const MAX_PAGE_SIZE = 100;

export class PageQuery {
  @Integer({ optional: true, min: 1 }) page?: number;
  @Integer({ optional: true, min: 1, description: `At most ${MAX_PAGE_SIZE} are returned.` })
  per_page?: number;
}

/** What every paged list of the operator API takes. */
export class OperatorPageQuery extends PageQuery {
  @Integer({ optional: true, min: 1, description: 'The same as `per_page`.' }) pageSize?: number;
  @Text({ optional: true, max: 255 }) search?: string;
  @Choice(['asc', 'desc'], { optional: true }) order?: 'asc' | 'desc';
}

/** Which rows a page holds, in the words of TypeORM's find options. */
export interface PageWindow {
  skip: number;
  take: number;
}

export function pageWindow(
  query: PageQuery & { pageSize?: number },
  defaultSize: number = 15,
): PageWindow {
  const take = Math.min(query.per_page ?? query.pageSize ?? defaultSize, MAX_PAGE_SIZE);
  return { skip: ((query.page ?? 1) - 1) * take, take };
}

export interface Slice<T> {
  items: T[];
  total: number;
  window: PageWindow;
}

class PageLinks {
  @Text() first!: string;
  @Text() last!: string;
  @Text({ nullable: true }) prev!: string | null;
  @Text({ nullable: true }) next!: string | null;
}

class PageCounts {
  @Integer() current_page!: number;
  @Integer() last_page!: number;
  @Integer() per_page!: number;
  @Integer() total!: number;
}

class PageMeta extends PageCounts {
  @Integer({ nullable: true }) from!: number | null;
  @Integer({ nullable: true }) to!: number | null;
  @Text() path!: string;
}

class PageFrame extends PageCounts {
  @Nested(PageLinks) links!: PageLinks;
  @Nested(PageMeta) meta!: PageMeta;
}

export type Paged<T> = PageFrame & { data: T[] };

export function pageOf(view: Type | ReplyShape): ReplyShape {
  const { schema: items, models } = 'schema' in view ? view : bare(view);
  const rows = data({ schema: { type: 'array', items }, models }).schema;
  return { schema: { allOf: [rows, bare(PageFrame).schema] }, models: [...models, PageFrame] };
}

export function toPage<T, V>(slice: Slice<T>, url: URL, toView: (item: T) => V): Paged<V> {
  const { items, total, window } = slice;
  const current = window.skip / window.take + 1;
  const last = Math.max(1, Math.ceil(total / window.take));
  const counts = { current_page: current, last_page: last, per_page: window.take, total };
  const linkTo = (page: number): string => {
    const link = new URL(url);
    link.searchParams.set('page', String(page));
    return link.href;
  };
  return {
    data: items.map((item) => toView(item)),
    links: {
      first: linkTo(1),
      last: linkTo(last),
      prev: current > 1 ? linkTo(current - 1) : null,
      next: current < last ? linkTo(current + 1) : null,
    },
    meta: {
      ...counts,
      from: items.length > 0 ? window.skip + 1 : null,
      to: items.length > 0 ? window.skip + items.length : null,
      path: url.origin + url.pathname,
    },
    ...counts,
  };
}

/** The request's address under `PUBLIC_URL` or `ADMIN_URL`, whatever its `Host` header says. */
export const PublicUrl = createParamDecorator((_: unknown, context: ExecutionContext): URL => {
  const request = requestOf(context);
  const origin = request.server.originOf(request);
  const { pathname, search } = new URL(request.url, origin);
  return new URL(origin + pathname + search);
});
