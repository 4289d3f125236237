import { randomBytes } from 'node:crypto';
import type { FastifyRequest } from 'fastify';

const LENGTH = 20;
const IDS_PER_DRAW = 256;

let digits = '';

/** Drawn in bulk, because spelling each one out would cost a fiftieth of a permission check. */
export function newRequestId(): string {
  digits ||= randomBytes((LENGTH / 2) * IDS_PER_DRAW).toString('hex');
  const id = `req_${digits.slice(0, LENGTH)}`;
  digits = digits.slice(LENGTH);
  return id;
}

export interface TraceContext {
  traceId: string;
  spanId: string;
  traceFlags: number;
}

declare module 'fastify' {
  interface FastifyRequest {
    /** The request's own span, while traces are sent. */
    trace?: TraceContext;
  }
}

/** W3C Trace Context §3.2. No id is all zeros, and only a later version may have more fields. */
const TRACEPARENT =
  /^(?!ff|00.{54})[\da-f]{2}-(?!0{32})([\da-f]{32})-(?!0{16})([\da-f]{16})-([\da-f]{2})(?:-|$)/;

/** The caller's span, if the request names one validly. */
export function traceparentOf({ headers }: FastifyRequest): TraceContext | undefined {
  if (typeof headers.traceparent !== 'string') return undefined;
  const [, traceId, spanId, flags = ''] = TRACEPARENT.exec(headers.traceparent) ?? [];
  return traceId && spanId ? { traceId, spanId, traceFlags: parseInt(flags, 16) } : undefined;
}

/** What ties a line of the log to a trace. */
export function traceFieldsOf(request: FastifyRequest): object | undefined {
  const trace = request.trace ?? traceparentOf(request);
  return trace && { trace_id: trace.traceId, span_id: trace.spanId };
}
