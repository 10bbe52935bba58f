import type { Unpacked } from './codec.ts';
import type { ResponseCode } from './codes.ts';
import type { IsoFields, IsoMessage } from './message.ts';
import { responseMti } from './mti.ts';

// What senders match on and reconcile by. Track data and PIN blocks are never sent back.
const ECHOED_FIELDS = [2, 3, 4, 7, 11, 12, 13, 15, 32, 37, 41, 49, 70];

/**
 * The request's identifying fields, the response code, and `added` on top of them. Undefined for a
 * message that takes no response, or whose MTI was unreadable.
 */
export function responseTo(
  request: Unpacked,
  code: ResponseCode,
  added?: IsoFields,
): IsoMessage | undefined {
  const mti = request.mti === undefined ? undefined : responseMti(request.mti);
  if (mti === undefined) return undefined;
  const fields: Record<number, string> = { 39: code };
  for (const field of ECHOED_FIELDS) {
    const value = request.fields[field];
    if (value !== undefined) fields[field] = value;
  }
  return { mti, fields: Object.assign(fields, added) };
}
