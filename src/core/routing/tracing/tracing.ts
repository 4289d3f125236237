import { AsyncLocalStorage } from 'node:async_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { diag, DiagLogLevel, type Span } from '@opentelemetry/api';
import { OTLPTraceExporter as JsonExporter } from '@opentelemetry/exporter-trace-otlp-http';
import { OTLPTraceExporter as ProtobufExporter } from '@opentelemetry/exporter-trace-otlp-proto';
import {
  defaultResource,
  detectResources,
  envDetector,
  resourceFromAttributes,
} from '@opentelemetry/resources';
import { BasicTracerProvider, BatchSpanProcessor } from '@opentelemetry/sdk-trace-base';
import type { FastifyInstance } from 'fastify';
import type { Logger, TraceSettings } from '../../../platform/index.js';
import { traceQueries } from './query-spans.js';
import { traceRequests } from './request-spans.js';

const EXPORTERS = new Map([
  ['http/protobuf', ProtobufExporter],
  ['http/json', JsonExporter],
]);

/** A collector that is down must not use up the time that a shutdown has. */
const LAST_EXPORT_MS = 1000;

/**
 * Imported only when traces are switched on. A platform may set OpenTelemetry's variables for every
 * program that it runs, so values that we cannot use cost the traces and not the start.
 */
export function sendTraces(
  fastify: FastifyInstance,
  { url, protocol, variables }: TraceSettings,
  logger: Logger,
): (() => Promise<void>) | undefined {
  const Exporter = EXPORTERS.get(protocol);
  if (!Exporter)
    return void logger.warn(
      'No traces are sent: OTEL_EXPORTER_OTLP_PROTOCOL must be http/protobuf or http/json',
    );
  if (!/^https?:\/\//i.test(url) || !URL.canParse(url))
    return void logger.warn(
      'No traces are sent: OTEL_EXPORTER_OTLP_ENDPOINT must be a URL that starts with http:// or https://',
    );

  // The SDK reads the rest of them itself, and knows nothing of `.env` or of `_FILE`.
  Object.assign(process.env, variables);
  const warn = (reason: unknown): void => logger.warn({ reason }, 'Tracing has a problem');
  diag.setLogger(
    { error: warn, warn, info: warn, debug: warn, verbose: warn },
    { logLevel: DiagLogLevel.WARN, suppressOverrideMessage: true },
  );
  const provider = new BasicTracerProvider({
    // No other detector: some call a cloud's metadata service, and some read the command line.
    resource: defaultResource()
      .merge(resourceFromAttributes({ 'service.name': 'doorwell', 'process.pid': process.pid }))
      .merge(detectResources({ detectors: [envDetector] })),
    spanProcessors: [new BatchSpanProcessor(new Exporter({ url }))],
  });

  const tracer = provider.getTracer('doorwell');
  const requestSpan = new AsyncLocalStorage<Span>();
  traceRequests(fastify, tracer, requestSpan);
  traceQueries(tracer, requestSpan);
  return async () => {
    const sent = provider.shutdown().catch((error: Error) => warn(error.message));
    await Promise.race([sent, sleep(LAST_EXPORT_MS, undefined, { ref: false })]);
  };
}
