/** ANSI X9.100-187: the records that enclose items. Those of DSTU X9.37 are laid out alike. */
import { fixedWidth } from '@estes/contracts';
import { asSent, date, oneOf } from './fields.ts';

const { cents, count, digits, layout, literal, orBlank } = fixedWidth;

export const fileHeader = layout(80, {
  type: literal('01'),
  standardLevel: digits(2),
  /** A test file carries no value. */
  use: oneOf('P', 'T'),
  destination: digits(9),
  origin: digits(9),
  createdOn: date(),
  createdAt: digits(4),
  resend: asSent(1),
  destinationName: asSent(18),
  originName: asSent(18),
  /** Tells apart the files that one sender makes in the same minute. */
  idModifier: asSent(1),
  country: asSent(2),
  user: asSent(4),
  companionDocument: asSent(1),
});

/** 01 and 02 present checks for payment, and 03 returns them. The rest only give notice. */
const collectionType = oneOf('00', '01', '02', '03', '04', '05', '06', '20', '99');

export const cashLetterHeader = layout(80, {
  type: literal('10'),
  collectionType,
  destination: digits(9),
  sender: digits(9),
  businessDate: date(),
  createdOn: date(),
  createdAt: digits(4),
  /** None, electronic items alone, items with images, or images that follow earlier items. */
  contents: oneOf('N', 'E', 'I', 'F'),
  documentation: asSent(1),
  id: asSent(8),
  contactName: asSent(14),
  contactPhone: asSent(10),
  fedWorkType: asSent(1),
  /** `R` for returns that concern a customer's account. */
  returnsIndicator: asSent(1),
  user: asSent(1),
  reserved: asSent(1),
});

export const bundleHeader = layout(80, {
  type: literal('20'),
  collectionType,
  destination: digits(9),
  sender: digits(9),
  businessDate: date(),
  createdOn: date(),
  id: asSent(10),
  sequence: asSent(4),
  cycle: asSent(2),
  returnLocation: asSent(9),
  user: asSent(5),
  reserved: asSent(12),
});

export const bundleControl = layout(80, {
  type: literal('70'),
  itemCount: count(4),
  total: cents(12),
  micrValidTotal: asSent(12),
  imageCount: orBlank(count(5)),
  user: asSent(20),
  /** `1` when the totals take in credit records. */
  withCredits: asSent(1),
  reserved: asSent(24),
});

export const cashLetterControl = layout(80, {
  type: literal('90'),
  bundleCount: count(6),
  itemCount: count(8),
  total: cents(14),
  imageCount: orBlank(count(9)),
  senderName: asSent(18),
  settlementDate: asSent(8),
  withCredits: asSent(1),
  reserved: asSent(14),
});

export const fileControl = layout(80, {
  type: literal('99'),
  cashLetterCount: count(6),
  recordCount: count(8),
  itemCount: count(8),
  total: cents(16),
  contactName: asSent(14),
  contactPhone: asSent(10),
  withCredits: asSent(1),
  reserved: asSent(15),
});
