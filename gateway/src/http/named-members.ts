import { accountNumber, memberNumber, type MemberNumber } from '@estes/contracts';
import { z } from 'zod';

type Shape = z.core.$ZodType;

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;

/** The parts of a value, each with the shape that it was read by. */
function partsOf(shape: Shape, value: unknown): [Shape, unknown][] {
  const { def } = (shape as z.core.$ZodTypes)._zod;
  const parts = isRecord(value) ? value : {};
  switch (def.type) {
    case 'object':
      return Object.entries(def.shape).map(([key, field]) => [field, parts[key]]);
    case 'array':
      return Object.values(parts).map((item) => [def.element, item]);
    case 'record':
      return Object.values(parts).map((item) => [def.valueType, item]);
    case 'tuple':
      return Object.values(parts).map((item, at) => [def.items[at] ?? def.rest ?? z.never(), item]);
    case 'union':
      return def.options.map((option) => [option, value]);
    case 'intersection':
      return [def.left, def.right].map((side) => [side, value]);
    case 'pipe':
      return [def.in, def.out].map((end) => [end, value]);
    case 'lazy':
      return [[def.getter(), value]];
    default:
      return 'innerType' in def ? [[def.innerType, value]] : [];
  }
}

/** Describing or refining a codec copies it, and keeps the shape that it decodes to. */
function* membersIn(shape: Shape, value: unknown): Generator<MemberNumber> {
  if (value === undefined || value === null) return;
  if (shape === memberNumber.out) {
    if (typeof value === 'number') yield value;
  } else if (shape === accountNumber.out) {
    if (isRecord(value) && typeof value.member === 'number') yield value.member;
  } else {
    for (const part of partsOf(shape, value)) yield* membersIn(...part);
  }
}

/**
 * The members whose numbers or accounts are anywhere in a checked value. They are found by their
 * declared type, so a new route is covered whatever it calls its fields.
 */
export function membersNamed(shape: Shape, value: unknown): MemberNumber[] {
  return [...new Set(membersIn(shape, value))];
}
