import {
  defaultTextMapGetter,
  ROOT_CONTEXT,
  SpanStatusCode,
  type Attributes,
  type Meter,
  type Tracer,
} from '@opentelemetry/api';
import { W3CTraceContextPropagator } from '@opentelemetry/core';
import { PrometheusExporter, PrometheusSerializer } from '@opentelemetry/exporter-prometheus';
import { resourceFromAttributes } from '@opentelemetry/resources';
import { MeterProvider } from '@opentelemetry/sdk-metrics';
import type { BasicTracerProvider } from '@opentelemetry/sdk-trace-base';
import { createLog, type Logger } from './log.ts';

export interface Span {
  /** Goes into the context of whatever the span causes. */
  readonly traceparent: string | undefined;
  end(failure?: string): void;
}

export interface Telemetry {
  readonly log: Logger;
  readonly meter: Meter;
  /** Trace context is passed by hand, since one transaction serves many traces. */
  startSpan(name: string, traceparent: string | undefined, attributes?: Attributes): Span;
  /** In Prometheus's text format. */
  metrics(): Promise<string>;
  shutdown(): Promise<void>;
}

/** Histogram buckets for anything that a person or a card terminal waits for, in seconds. */
export const LATENCY = {
  unit: 's',
  advice: {
    explicitBucketBoundaries: [0.001, 0.002, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2, 5],
  },
};

/** Of one metric. Some have a few for every credit union. */
const MAX_SERIES = 20_000;

const propagator = new W3CTraceContextPropagator();

function traced(tracer: Tracer): Telemetry['startSpan'] {
  return (name, traceparent, attributes) => {
    const parent = propagator.extract(ROOT_CONTEXT, { traceparent }, defaultTextMapGetter);
    const span = tracer.startSpan(name, { attributes }, parent);
    const { traceId, spanId, traceFlags } = span.spanContext();
    return {
      traceparent: `00-${traceId}-${spanId}-0${traceFlags & 1}`,
      end(failure) {
        if (failure !== undefined) span.setStatus({ code: SpanStatusCode.ERROR, message: failure });
        span.end();
      },
    };
  };
}

const untraced: Telemetry['startSpan'] = (_name, traceparent) => ({
  traceparent,
  end: () => undefined,
});

/** Traces are recorded only when the standard `OTEL_EXPORTER_OTLP_ENDPOINT` says where they go. */
export async function startTelemetry(serviceName: string): Promise<Telemetry> {
  const { env } = process;
  const resource = resourceFromAttributes({ 'service.name': serviceName });
  const reader = new PrometheusExporter({ preventServerStart: true });
  const views = [{ instrumentName: '*', aggregationCardinalityLimit: MAX_SERIES }];
  const meters = new MeterProvider({ resource, readers: [reader], views });
  const serializer = new PrometheusSerializer('', false, undefined, true, true);

  let traces: BasicTracerProvider | undefined;
  if (env.OTEL_EXPORTER_OTLP_ENDPOINT ?? env.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT) {
    const sdk = await import('@opentelemetry/sdk-trace-base');
    const { OTLPTraceExporter } = await import('@opentelemetry/exporter-trace-otlp-http');
    const spanProcessors = [new sdk.BatchSpanProcessor(new OTLPTraceExporter())];
    traces = new sdk.BasicTracerProvider({ resource, spanProcessors });
  }

  return {
    log: createLog(env.ESTES_LOG_LEVEL ?? 'warn'),
    meter: meters.getMeter('estes'),
    startSpan: traces ? traced(traces.getTracer('estes')) : untraced,
    metrics: async () => serializer.serialize((await reader.collect()).resourceMetrics),
    async shutdown() {
      await Promise.allSettled([meters.shutdown(), traces?.shutdown()]);
    },
  };
}
