import type { Attributes, ObservableGauge } from '@opentelemetry/api';
import { isOutage } from '@estes/contracts';
import type { Telemetry } from './telemetry.ts';

export interface Reading<Name extends string> {
  readonly labels: Attributes;
  readonly values: Partial<Record<Name, number>>;
}

/**
 * Gauges that are read from the database at each scrape. `descriptions` names them. A series that
 * is no longer read falls to zero, where it would otherwise keep its last value for ever.
 */
export function observeGauges<Name extends string>(
  { meter, log }: Telemetry,
  descriptions: Record<Name, string>,
  read: () => Promise<Reading<Name>[]>,
): void {
  const gauges = new Map<string, ObservableGauge>(
    Object.entries<string>(descriptions).map(([name, description]) => [
      name,
      meter.createObservableGauge(name, { description }),
    ]),
  );
  const seen = new Map<string, { gauge: ObservableGauge; labels: Attributes; value: number }>();
  meter.addBatchObservableCallback(
    async (to) => {
      const readings = await read().catch((error: unknown) => {
        if (!isOutage(error)) log.error({ err: error }, 'Gauges could not be read');
      });
      if (!readings) return;
      for (const series of seen.values()) series.value = 0;
      for (const { labels, values } of readings) {
        for (const [name, value = 0] of Object.entries<number | undefined>(values)) {
          const gauge = gauges.get(name);
          if (gauge) seen.set(name + JSON.stringify(labels), { gauge, labels, value });
        }
      }
      for (const { gauge, labels, value } of seen.values()) to.observe(gauge, value, labels);
    },
    [...gauges.values()],
  );
}
