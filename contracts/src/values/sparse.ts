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
  // Records are never changed in place, and most are written back just as they were read.
  const forms = new WeakMap<object, object>([[defaults, {}]]);
  return {
    read(stored) {
      if (Object.keys(stored).length === 0) return defaults;
      const value = shape.parse({ ...written, ...stored });
      forms.set(value, stored);
      return value;
    },
    write(value) {
      const form =
        forms.get(value) ??
        Object.fromEntries(Object.entries(z.encode(shape, value)).filter(differs));
      forms.set(value, form);
      return form;
    },
  };
}

/** The record with those fields of a PATCH that were given. */
export function patched<T extends object>(record: T, patch: NoInfer<Partial<T>> = {}): T {
  const given = Object.entries(patch).filter(([, value]) => value !== undefined);
  return { ...record, ...Object.fromEntries(given) };
}
