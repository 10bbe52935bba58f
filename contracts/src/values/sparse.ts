import { z } from 'zod';

export interface Sparse<T> {
  read(stored: object): T;
  write(value: T): object;
}

/**
 * Keeps a record as JSON with only the fields that differ from their defaults. Most records then
 * cost a posting nothing to read, and a field added later needs no migration. So a default, once
 * released, must never change.
 */
export function sparse<S extends z.ZodObject>(
  shape: S,
  defaults: z.output<S>,
): Sparse<z.output<S>> {
  const written = z.encode(shape, defaults) as Record<string, unknown>;
  const differs = ([field, value]: [string, unknown]): boolean =>
    JSON.stringify(value) !== JSON.stringify(written[field]);
  return {
    read: (stored) =>
      Object.keys(stored).length === 0 ? defaults : shape.parse({ ...written, ...stored }),
    write: (value) =>
      value === defaults
        ? {}
        : Object.fromEntries(Object.entries(z.encode(shape, value)).filter(differs)),
  };
}

/** The record with those fields of a PATCH that were given. */
export function patched<T extends object>(record: T, patch: NoInfer<Partial<T>> = {}): T {
  const given = Object.entries(patch).filter(([, value]) => value !== undefined);
  return { ...record, ...Object.fromEntries(given) };
}
