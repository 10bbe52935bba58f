import type { Content } from '@estes/contracts';
import { framesOf, type Frame, type Style } from './framing.ts';
import { isWithinItem, placeAfter, typesAllowedIn, type Place } from './order.ts';
import { broken, readRecord, type RecordOfType, type X9Record } from './records.ts';
import { isControl, Totals } from './totals.ts';

/** An item is held whole. A check's two images come to some tens of kilobytes. */
export const MAX_ITEM_BYTES = 16 * 1024 * 1024;
const MAX_ITEM_RECORDS = 200;
const ADDENDA = new Set(['26', '27', '28', '32', '33', '34', '35']);

/** A check or a return, or any other record alone. */
export interface Part {
  /** The number of its first record, from 1. */
  readonly line: number;
  /** Where it lies in the file, in bytes. */
  readonly start: number;
  readonly end: number;
  readonly style: Style;
  readonly record: X9Record;
  /** An item's addenda and images. */
  readonly attached: readonly X9Record[];
}

export interface Item<Type extends '25' | '31' = '25' | '31'> {
  readonly record: RecordOfType<Type>;
  readonly attached: readonly X9Record[];
}

type OpenItem = Part & Item & { end: number; attached: X9Record[] };

const beginsItem = (record: X9Record): record is Item['record'] =>
  record.type === '25' || record.type === '31';

function attach(item: OpenItem, record: X9Record, { line, end }: Frame): void {
  if (record.type === '52' && item.attached.findLast(({ type }) => type !== '68')?.type !== '50') {
    throw broken(line, { field: 'record', message: 'is an image with no type 50 before it' });
  }
  item.attached.push(record);
  item.end = end;
  if (item.attached.length > MAX_ITEM_RECORDS || end - item.start > MAX_ITEM_BYTES) {
    const limits = `${MAX_ITEM_RECORDS} records or ${MAX_ITEM_BYTES / 1024 / 1024} MiB`;
    throw broken(item.line, { field: 'record', message: `begins an item of over ${limits}` });
  }
}

function closed(item: OpenItem): Part {
  const [stated, computed] = [
    item.record.addendumCount,
    item.attached.filter(({ type }) => ADDENDA.has(type)).length,
  ].map(String);
  if (stated === computed) return item;
  const message = 'must be the number that follow';
  throw broken(item.line, { field: 'addendumCount', message, stated, computed });
}

/**
 * Reads an image cash letter file an item at a time, and refuses it at its first fault with
 * `invalid_file`. Controls come after the items that they vouch for, so act on none until the end.
 */
export async function* readX9(content: Content): AsyncGenerator<Part> {
  const totals = new Totals();
  let place: Place = 'start';
  let item: OpenItem | undefined;
  let lines = 0;

  for await (const frame of framesOf(content)) {
    const { bytes, line, start, end, style } = frame;
    const record = readRecord(bytes, style.encoding, line);
    const next = placeAfter(place, record.type);
    if (!next) {
      const message = `must be one of ${typesAllowedIn(place).join(', ')} here`;
      throw broken(line, { field: 'type', message, stated: record.type });
    }
    [place, lines] = [next, line];
    totals.add(record);
    if (item && isWithinItem(place) && !beginsItem(record)) {
      attach(item, record, frame);
      continue;
    }
    if (item) yield closed(item);
    const faults = isControl(record) ? totals.faultsIn(record) : [];
    if (faults.length > 0) throw broken(line, ...faults);
    item = beginsItem(record) ? { line, start, end, style, record, attached: [] } : undefined;
    if (!item) yield { line, start, end, style, record, attached: [] };
  }
  if (place !== 'end') {
    throw broken(lines, { field: 'record', message: 'is the last, and is not the file control' });
  }
}

/** Reads one check again, from the bytes between its `start` and its `end`. */
export async function readCheck(content: Content): Promise<Item<'25'> & { style: Style }> {
  const records: X9Record[] = [];
  let style: Style | undefined;
  for await (const frame of framesOf(content)) {
    style = frame.style;
    records.push(readRecord(frame.bytes, style.encoding, frame.line));
  }
  const [record, ...attached] = records;
  if (!style || record?.type !== '25') throw new Error('Those bytes are not a check.');
  return { record, attached, style };
}
