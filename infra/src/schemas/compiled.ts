/**
 * Every posting is encoded and decoded as an event and as an answer. zod compiles a schema for
 * decoding only, so for encoding it is given the schema's mirror image.
 */
import { z } from 'zod';

type Schema = z.core.$ZodType;

/** These read the same in both directions. */
const LEAVES = new Set(['string', 'number', 'bigint', 'boolean', 'date', 'enum', 'literal']);

/** A schema that decodes as this one encodes, if it is of the plain kinds that have one. */
export function mirror(schema: Schema): Schema | undefined {
  const { type, checks = [] } = schema._zod.def;
  if (LEAVES.has(type)) return schema;
  // A refinement expects decoded values, and in a mirror image would be shown encoded ones.
  if (checks.some((check) => !check._zod.def.check.endsWith('_length'))) return undefined;

  if (schema instanceof z.ZodCodec) {
    const inverse = z.invertCodec(schema);
    const [from, to] = [mirror(inverse.in), mirror(inverse.out)];
    return from && to && inverse.clone({ ...inverse.def, in: from, out: to });
  }
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodNullable) {
    const innerType = mirror(schema.unwrap());
    return innerType && z.clone(schema, { ...schema.def, innerType });
  }
  if (schema instanceof z.ZodArray) {
    const element = mirror(schema.element);
    return element && schema.clone({ ...schema.def, element });
  }
  if (schema instanceof z.ZodObject && !schema.def.catchall) {
    const fields = Object.entries<Schema>(schema.shape).map(([key, it]) => [key, mirror(it)]);
    return fields.every(([, it]) => it) ? z.object(Object.fromEntries(fields)) : undefined;
  }
  return undefined;
}

/** Waits for a second use, since a schema that is made for one call would never repay it. */
function whenUsedAgain<T>(make: (schema: z.ZodType) => T): (schema: z.ZodType) => T | undefined {
  const seen = new WeakSet<Schema>();
  const made = new WeakMap<Schema, T>();
  return (schema) => {
    if (!seen.has(schema)) seen.add(schema);
    else if (!made.has(schema)) made.set(schema, make(schema));
    return made.get(schema);
  };
}

const decoderOf = whenUsedAgain((schema) => z.compile(schema));

const encoderOf = whenUsedAgain((schema) => {
  const image = mirror(schema);
  return image && z.compile(image as z.ZodType);
});

/** `schema.safeParse`, for a schema in constant use. */
export function safeDecode<S extends z.ZodType>(
  schema: S,
  encoded: unknown,
): z.ZodSafeParseResult<z.output<S>> {
  return ((decoderOf(schema) ?? schema) as S).safeParse(encoded);
}

/** `z.encode`, for a schema in constant use. What its mirror image refuses, zod explains. */
export function encode<S extends z.ZodType>(schema: S, value: z.output<S>): z.input<S> {
  const written = encoderOf(schema)?.safeParse(value);
  return written?.success ? (written.data as z.input<S>) : z.encode(schema, value);
}
