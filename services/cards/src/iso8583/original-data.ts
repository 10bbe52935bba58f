import type { IsoMessage } from './message.ts';
import { withoutRepeat } from './mti.ts';
import { zeroFilled } from './subfields.ts';

/**
 * Field 90: how a reversal or a completion names its original. Every part keeps its zero fill, so
 * compare it with `originalDataOf` the original, not with that message's own fields.
 */
export interface OriginalData {
  /** With the repeat digit cleared: a message and its repeat are one original. */
  readonly mti: string;
  /** Field 11. */
  readonly traceNumber: string;
  /** Field 7. */
  readonly transmissionTime: string;
  /** Field 32, in eleven digits. */
  readonly acquirer: string;
  /** Field 33, in eleven digits. */
  readonly forwarder: string;
}

export function parseOriginalData(text: string): OriginalData | undefined {
  if (!/^\d{42}$/.test(text)) return undefined;
  return {
    mti: withoutRepeat(text.slice(0, 4)),
    traceNumber: text.slice(4, 10),
    transmissionTime: text.slice(10, 20),
    acquirer: text.slice(20, 31),
    forwarder: text.slice(31),
  };
}

export function formatOriginalData(original: OriginalData): string {
  return (
    zeroFilled(original.mti, 4) +
    zeroFilled(original.traceNumber, 6) +
    zeroFilled(original.transmissionTime, 10) +
    zeroFilled(original.acquirer, 11) +
    zeroFilled(original.forwarder, 11)
  );
}

/** What a later field 90 will say of this message. An absent field is all zeros. */
export function originalDataOf({ mti, fields }: IsoMessage): OriginalData {
  const filled = (field: number, width: number): string =>
    (fields[field] ?? '').padStart(width, '0');
  return {
    mti: withoutRepeat(mti),
    traceNumber: filled(11, 6),
    transmissionTime: filled(7, 10),
    acquirer: filled(32, 11),
    forwarder: filled(33, 11),
  };
}
