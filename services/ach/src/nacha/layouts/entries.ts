import { fixedWidth } from '@estes/contracts';
import { RECORD_LENGTH } from '../limits.ts';

const { cents, digits, flag, layout, literal, text } = fixedWidth;

const routing = {
  recordType: literal('6'),
  transactionCode: digits(2),
  /** The receiving institution's routing number, less its check digit. */
  receivingDfi: digits(8),
  checkDigit: digits(1),
};
const trace = { hasAddenda: flag(), traceNumber: digits(15) };

/** The domestic classes differ only in positions 40 to 78. */
function domestic<F extends fixedWidth.Fields>(middle: F) {
  const payment = { accountNumber: text(17, { masked: true }), amountCents: cents(10) };
  return layout(RECORD_LENGTH, { ...routing, ...payment, ...middle, ...trace });
}

/** How the originator knows the receiver. It can be a Social Security number. */
const identification = text(15, { masked: true });
const name = text(22, { truncate: true });
const discretionaryData = text(2);
const checkSerial = text(15);
/** Text, because the batch control is what vouches for the number of records. */
const addendaCount = text(4);
const company = { addendaCount, name: text(16, { truncate: true }), reserved: text(2) };
/** What finds the image of a check that was truncated or destroyed. */
const checkResearch = { checkSerial, processControl: text(6), itemResearchNumber: text(16) };

const standardEntry = domestic({ identification, name, discretionaryData });
const corporateEntry = domestic({ identification, ...company, discretionaryData });
const convertedCheck = domestic({ checkSerial, name, discretionaryData });
/** `paymentType` is R for recurring, S for single, or ST under a standing authorization. */
const remoteEntry = domestic({ identification, name, paymentType: text(2) });
const nameFirstEntry = domestic({
  name: text(15, { truncate: true }),
  identification: text(22, { masked: true }),
  discretionaryData,
});

const internationalEntry = layout(RECORD_LENGTH, {
  ...routing,
  addendaCount,
  reserved: text(13),
  amountCents: cents(10),
  accountNumber: text(35, { masked: true }),
  reservedAfterAccount: text(2),
  gatewayScreening: text(1),
  secondaryScreening: text(1),
  ...trace,
});

const adviceEntry = layout(RECORD_LENGTH, {
  ...routing,
  accountNumber: text(15, { masked: true }),
  amountCents: cents(12),
  adviceRoutingNumber: text(9),
  fileIdentification: text(5),
  operatorData: text(1),
  name,
  discretionaryData,
  hasAddenda: flag(),
  /** The operator's eight digits, the day of the year, and a four-digit place in the batch. */
  traceNumber: digits(15),
});

/** Each standard entry class, with the most addenda that a forward entry of it may carry. */
export const ENTRY_CLASSES = {
  // Consumer payments: prearranged, online, by telephone, and pushed by the consumer.
  PPD: { layout: standardEntry, maxAddenda: 1 },
  WEB: { layout: remoteEntry, maxAddenda: 1 },
  TEL: { layout: remoteEntry, maxAddenda: 0 },
  CIE: { layout: nameFirstEntry, maxAddenda: 1 },

  // Terminals: point of sale, a shared network, and cash machines.
  POS: { layout: domestic({ identification, name, cardTransactionType: text(2) }), maxAddenda: 1 },
  SHR: {
    layout: domestic({
      cardExpiration: text(4),
      documentReference: text(11),
      cardNumber: text(22, { masked: true }),
      cardTransactionType: text(2),
    }),
    maxAddenda: 1,
  },
  MTE: { layout: nameFirstEntry, maxAddenda: 1 },

  // Business payments, and their acknowledgments.
  CCD: { layout: standardEntry, maxAddenda: 1 },
  CTX: { layout: corporateEntry, maxAddenda: 9999 },
  ACK: { layout: domestic({ originalTrace: text(15), name, discretionaryData }), maxAddenda: 1 },
  ATX: {
    layout: domestic({ originalTrace: text(15), ...company, discretionaryData }),
    maxAddenda: 9999,
  },

  // Checks: converted at a lockbox, back office or till; presented again; destroyed; truncated.
  ARC: { layout: convertedCheck, maxAddenda: 0 },
  BOC: { layout: convertedCheck, maxAddenda: 0 },
  POP: {
    layout: domestic({
      checkSerial: text(9),
      terminalCity: text(4, { truncate: true }),
      terminalState: text(2),
      name,
      discretionaryData,
    }),
    maxAddenda: 0,
  },
  RCK: { layout: convertedCheck, maxAddenda: 0 },
  XCK: { layout: domestic({ ...checkResearch, discretionaryData }), maxAddenda: 0 },
  TRC: { layout: domestic({ ...checkResearch, itemType: text(2) }), maxAddenda: 0 },
  TRX: { layout: domestic({ identification, ...company, itemType: text(2) }), maxAddenda: 9999 },

  IAT: { layout: internationalEntry, maxAddenda: 12 },

  // Notices: of a change, a death, an enrollment, and the operator's accounting.
  COR: { layout: standardEntry, maxAddenda: 1 },
  DNE: { layout: standardEntry, maxAddenda: 1 },
  ENR: { layout: corporateEntry, maxAddenda: 9999 },
  ADV: { layout: adviceEntry, maxAddenda: 0 },
} as const;

export type EntryClass = keyof typeof ENTRY_CLASSES;
export type EntryFormat = (typeof ENTRY_CLASSES)[EntryClass];

type AnyEntry = fixedWidth.RecordOf<EntryFormat['layout']>;
type KeysOfAny<T> = T extends unknown ? keyof T : never;
type SharedFields = Pick<AnyEntry, keyof AnyEntry>;

/** The fields that only some classes have. All of them are text. */
export type ClassFields = {
  readonly [K in Exclude<KeysOfAny<AnyEntry>, keyof SharedFields>]?: string;
};
export type EntryFields = SharedFields & ClassFields;

export function isEntryClass(code: string): code is EntryClass {
  return Object.hasOwn(ENTRY_CLASSES, code);
}

/** A notification of change to an IAT entry has the class COR and the layouts of IAT. */
export function isInternational(entryClass: string, iatIndicator: string | undefined): boolean {
  return entryClass === 'IAT' || (entryClass === 'COR' && iatIndicator === 'IATCOR');
}

/** A class newer than this table still has its account and amount where PPD has them. */
export function entryFormat(entryClass: string, international: boolean): EntryFormat {
  if (international) return ENTRY_CLASSES.IAT;
  return isEntryClass(entryClass) ? ENTRY_CLASSES[entryClass] : ENTRY_CLASSES.PPD;
}
