import { clearing, Refusal } from '@estes/contracts';
import type { Placing } from '@estes/infra';

export type Fields = Parameters<typeof clearing.spansOf>[1];

/** Refuses positions that leave out a field, name a stranger or overlap. */
export function placingOf(arrangement: clearing.Arrangement, fields: Fields): Placing {
  const spans = clearing.spansOf(arrangement, fields);
  const { format, recordLength } = arrangement;
  if (typeof spans !== 'string') return { format, recordLength, spans };
  const fault = { field: 'positions', message: spans };
  throw new Refusal('invalid_request', `positions: ${spans}.`, [fault]);
}
