import type { z } from 'zod';
import { serviceOf, type ServiceName } from './command.ts';

/** A kind of fact. Its data never holds a card number, a tax id or a secret. */
export interface EventType<Data extends z.ZodType = z.ZodType> {
  readonly type: string;
  readonly source: ServiceName;
  /** Rises when old data can no longer be read by the new schema. */
  readonly version: number;
  readonly data: Data;
}

export type EventData<E extends EventType> = z.output<E['data']>;

export function event<Data extends z.ZodType>(
  type: `${ServiceName}.${string}`,
  { version, data }: { version: number; data: Data },
): EventType<Data> {
  return { type, source: serviceOf(type), version, data };
}
