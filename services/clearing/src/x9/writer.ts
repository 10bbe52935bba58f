import type { Content } from '@estes/contracts';
import { framed, type Style } from './framing.ts';
import { placeAfter, type Place } from './order.ts';
import { writeRecord, type X9Record } from './records.ts';
import { isControl, Totals } from './totals.ts';

/** Writes a record at a time. Each control is given the figures of what it closes. */
export async function* writeX9(
  records: AsyncIterable<X9Record> | Iterable<X9Record>,
  style: Style,
): Content {
  const totals = new Totals();
  let place: Place = 'start';
  for await (const given of records) {
    const next = placeAfter(place, given.type);
    if (!next) throw new Error(`A record of type ${given.type} is out of order.`);
    place = next;
    totals.add(given);
    const record = isControl(given) ? totals.completed(given) : given;
    yield framed(writeRecord(record, style.encoding), style);
  }
  if (place !== 'end') throw new Error('The records end before the file control.');
}
