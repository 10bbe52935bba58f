/**
 * ANSI X9.100-187: the records of an item. Only amounts, counts and lengths must be well formed. A
 * misread MICR line is the fault of one item, and must not cost the whole file.
 */
import { fixedWidth } from '@estes/contracts';
import { asSent, micr } from './fields.ts';

const { cents, count, layout, literal } = fixedWidth;

export const checkDetail = layout(80, {
  type: literal('25'),
  /** The serial number of a business check. */
  auxiliaryOnUs: micr(15),
  externalProcessingCode: asSent(1),
  payorRoutingNumber: asSent(9),
  onUs: micr(20),
  amount: cents(10),
  sequence: asSent(15),
  documentation: asSent(1),
  returnAcceptance: asSent(1),
  micrValid: asSent(1),
  fromDepositaryBank: asSent(1),
  addendumCount: count(2),
  correction: asSent(1),
  archiveType: asSent(1),
});

export const returnDetail = layout(80, {
  type: literal('31'),
  payorRoutingNumber: asSent(9),
  onUs: micr(20),
  amount: cents(10),
  reason: asSent(1),
  addendumCount: count(2),
  documentation: asSent(1),
  forwardBundleDate: asSent(8),
  sequence: asSent(15),
  externalProcessingCode: asSent(1),
  notification: asSent(1),
  archiveType: asSent(1),
  timesReturned: asSent(1),
  reserved: asSent(8),
});

/** The endorsement of the bank of first deposit, by which a return finds its way back. */
const firstEndorsement = {
  number: asSent(1),
  returnLocation: asSent(9),
  endorsedOn: asSent(8),
  sequence: asSent(15),
  depositAccount: { ...asSent(18), masked: true },
  branch: asSent(5),
  payee: asSent(15),
  truncation: asSent(1),
  conversion: asSent(1),
  correction: asSent(1),
  user: asSent(1),
  reserved: asSent(3),
};
export const checkAddendumA = layout(80, { type: literal('26'), ...firstEndorsement });
export const returnAddendumA = layout(80, { type: literal('32'), ...firstEndorsement });

const laterEndorsement = {
  number: asSent(2),
  routingNumber: asSent(9),
  endorsedOn: asSent(8),
  sequence: asSent(15),
  truncation: asSent(1),
  conversion: asSent(1),
  correction: asSent(1),
  reason: asSent(1),
  user: asSent(19),
  /** 0 depositary, 1 collecting, 2 returning, 3 paying. */
  role: asSent(1),
  reserved: asSent(20),
};
export const checkAddendumC = layout(80, { type: literal('28'), ...laterEndorsement });
export const returnAddendumD = layout(80, { type: literal('35'), ...laterEndorsement });

export const returnAddendumB = layout(80, {
  type: literal('33'),
  payorName: asSent(18),
  auxiliaryOnUs: micr(15),
  payorSequence: asSent(15),
  payorBusinessDate: asSent(8),
  accountName: asSent(22),
});

export const imageViewDetail = layout(80, {
  type: literal('50'),
  /** `0` when there is no image. */
  present: asSent(1),
  creator: asSent(9),
  createdOn: asSent(8),
  /** `00` is TIFF. */
  format: asSent(2),
  compression: asSent(2),
  size: asSent(7),
  /** `0` is the front, and `1` the back. */
  side: asSent(1),
  /** `00` is the whole side. */
  descriptor: asSent(2),
  security: asSent(22),
  recreate: asSent(1),
  user: asSent(8),
  reserved: asSent(15),
});

/** What comes before its key, its signature and its image, each of which states its own length. */
export const imageViewData = layout(101, {
  type: literal('52'),
  sender: asSent(9),
  businessDate: asSent(8),
  cycle: asSent(2),
  sequence: asSent(15),
  securityNames: asSent(48),
  clippingOrigin: asSent(1),
  clipping: asSent(16),
});

/** A deposit ticket. Type 61 was never standard, though banks agree on where its amount is. */
export const credit = layout(80, {
  type: literal('61'),
  micrLine: micr(45),
  amount: cents(10),
  rest: asSent(23),
});

export const creditItem = layout(100, {
  type: literal('62'),
  micrLine: micr(45),
  amount: cents(14),
  rest: asSent(39),
});
