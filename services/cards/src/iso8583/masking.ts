import type { Unpacked } from './codec.ts';
import { FIELD_FORMATS } from './field-formats.ts';

const WITHHELD = '[withheld]';

/** At most the first six and last four digits, and less of a number too short to spare them. */
export function maskCardNumber(cardNumber: string): string {
  if (cardNumber.length < 15) return maskAllButLastFour(cardNumber);
  return cardNumber.slice(0, 6) + maskAllButLastFour(cardNumber.slice(6));
}

function maskAllButLastFour(value: string): string {
  return (value.length < 8 ? '' : value.slice(-4)).padStart(value.length, '*');
}

function maskField(field: number, value: string): string {
  switch (field) {
    case 2:
    case 34:
      return maskCardNumber(value);
    case 102:
    case 103:
      return maskAllButLastFour(value);
    case 14: // Expiry.
    case 44: // Some networks return verification values here.
    case 45: // Track 1.
    case 53: // Key details.
      return WITHHELD;
    default: {
      // Besides tracks and PIN blocks, this covers chip data, which holds a copy of track 2, and
      // the private fields, where verification values travel.
      const content = FIELD_FORMATS[field]?.content ?? 'opaque';
      return content === 'z' || content === 'b' || content === 'opaque' ? WITHHELD : value;
    }
  }
}

/**
 * A message as it may be logged or stored (PCI DSS requirement 3). One that came with a fault shows
 * no values at all, since a wrong length can shift a card number into any field.
 */
export function maskMessage({ mti, fields, fault }: Unpacked): Pick<Unpacked, 'mti' | 'fields'> {
  const masked: Record<number, string> = {};
  for (const [key, value] of Object.entries(fields)) {
    const field = Number(key);
    if (value !== undefined) masked[field] = fault ? WITHHELD : maskField(field, value);
  }
  return { mti, fields: masked };
}
