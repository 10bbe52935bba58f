import { Refusal, type Fault } from '@estes/contracts';

export type Changes<T> = { [Field in keyof T]?: T[Field] | null | undefined };

/** A field that is left out stays as it is, and null clears it. */
export function amended<T extends object>(record: T, changes: Changes<NoInfer<T>>): T {
  const given = Object.entries(changes).filter(([, value]) => value !== undefined);
  const fields = Object.entries({ ...record, ...Object.fromEntries(given) });
  return Object.fromEntries(fields.filter(([, value]) => value !== null)) as T;
}

/** A row with its null columns left out. */
export const withoutNulls = <T extends object>(row: T): T => amended(row, {});

/** Parts a request into the fields that a shape has, and the rest. */
export function split<T extends object, Field extends keyof T>(
  request: T,
  shape: Record<Field, unknown>,
): [Pick<T, Field>, Omit<T, Field>] {
  const fields = Object.entries(request).filter(([, value]) => value !== undefined);
  const [its, rest] = [true, false].map((wanted) =>
    Object.fromEntries(fields.filter(([field]) => field in shape === wanted)),
  );
  return [its as Pick<T, Field>, rest as Omit<T, Field>];
}

/** A rule about one field: whether it is broken, the field, and what to say if so. */
export type Check = readonly [broken: boolean, field: string, message: string];

export const faultsOf = (checks: readonly Check[]): Fault[] =>
  checks.flatMap(([broken, field, message]) => (broken ? [{ field, message }] : []));

/** Refuses as the gateway does a malformed request. `place` leads to a nested field. */
export function refuseFaults(faults: readonly Fault[], place = ''): void {
  if (faults.length === 0) return;
  const placed = faults.map(({ field, message }) => ({ field: place + field, message }));
  const detail = placed.map(({ field, message }) => `${field}: ${message}`).join('; ');
  throw new Refusal('invalid_request', `${detail}.`, placed);
}
