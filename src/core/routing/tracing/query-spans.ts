import type { AsyncLocalStorage } from 'node:async_hooks';
import {
  ROOT_CONTEXT,
  type Span,
  SpanKind,
  SpanStatusCode,
  trace,
  type Tracer,
} from '@opentelemetry/api';
import pg from 'pg';
import { SessionlessClient } from '../../../platform/index.js';

type Query = (this: unknown, ...args: unknown[]) => unknown;

/**
 * A span for each statement that a request waits for. Neither its text nor an error's message goes
 * into it, since both can quote values. The driver has no hook, so its `query` methods are wrapped.
 */
export function traceQueries(tracer: Tracer, current: AsyncLocalStorage<Span>): void {
  const drivers = [pg.Pool.prototype, pg.Client.prototype, SessionlessClient.prototype];
  for (const driver of drivers as { query: Query }[]) {
    const { query } = driver;
    driver.query = function (...args): unknown {
      const parent = current.getStore();
      if (!parent?.isRecording()) return query.apply(this, args);
      const startTime = performance.now();
      const result = query.apply(this, args);
      // With a callback, it is a pool's call to its client, or a read that many requests share.
      if (!(result instanceof Promise)) return result;

      const { text, name } = describe(args[0]);
      const operation = /^\s*([a-z]+)/i.exec(text ?? '')?.[1]?.toUpperCase() ?? 'postgresql';
      const attributes = { 'db.system.name': 'postgresql', 'db.operation.name': operation };
      const span = tracer.startSpan(
        name ? `${operation} ${name}` : operation,
        { kind: SpanKind.CLIENT, startTime, attributes },
        trace.setSpan(ROOT_CONTEXT, parent),
      );
      result.then(
        () => span.end(),
        ({ code = '_OTHER' }: { code?: string }) =>
          span.setAttribute('error.type', code).setStatus({ code: SpanStatusCode.ERROR }).end(),
      );
      return result;
    };
  }
}

function describe(statement: unknown): Partial<pg.QueryConfig> {
  return typeof statement === 'string' ? { text: statement } : (statement as pg.QueryConfig);
}
