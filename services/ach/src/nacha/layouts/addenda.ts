import { fixedWidth } from '@estes/contracts';
import { RECORD_LENGTH } from '../limits.ts';

const { cents, count, digits, layout, literal, orBlank, text } = fixedWidth;

function addenda<const T extends string, F extends fixedWidth.Fields>(type: T, fields: F) {
  return layout(RECORD_LENGTH, { recordType: literal('7'), addendaType: literal(type), ...fields });
}

/** The last seven digits of the entry's trace number. */
const entrySequence = digits(7);
const traceNumber = digits(15);
const words = text(35, { truncate: true });

const remittance = { information: text(80), sequence: count(4), entrySequence };
/** Each holds two parts, as in `DENVER*CO\` and `US*80014\`. */
const place = { cityAndState: words, countryAndPostalCode: words, reserved: text(14) };
/** `idQualifier` is 01 for a national clearing number, 02 for a BIC and 03 for an IBAN. */
const bank = { name: words, idQualifier: text(2), id: text(34), country: text(3) };

/** Names the entry that a return or a notification of change answers. */
function answering<F extends fixedWidth.Fields>(positions22To27: F) {
  return { code: text(3), originalTrace: digits(15), ...positions22To27, originalDfi: text(8) };
}
const answer = answering({ reserved: text(6) });
const returned = answering({ dateOfDeath: text(6) });
const disputedReturn = {
  returnTrace: text(15),
  returnSettlementDay: text(3),
  /** Without its R. */
  returnReason: text(2),
};

export const ADDENDA = {
  terminal: addenda('02', {
    firstReference: text(7),
    secondReference: text(3),
    terminalId: text(6),
    transactionSerial: text(6),
    /** MMDD. */
    transactionDate: text(4),
    authorizationOrExpiration: text(6),
    location: text(27, { truncate: true }),
    city: text(15, { truncate: true }),
    state: text(2),
    traceNumber,
  }),
  remittance: addenda('05', remittance),

  iatPayment: addenda('10', {
    transactionType: text(3),
    foreignAmount: orBlank(cents(18)),
    foreignTrace: text(22),
    receiverName: words,
    reserved: text(6),
    entrySequence,
  }),
  iatOriginator: addenda('11', { name: words, street: words, reserved: text(14), entrySequence }),
  iatOriginatorPlace: addenda('12', { ...place, entrySequence }),
  iatOriginatingBank: addenda('13', { ...bank, reserved: text(10), entrySequence }),
  iatReceivingBank: addenda('14', { ...bank, reserved: text(10), entrySequence }),
  iatReceiver: addenda('15', {
    identification: text(15, { masked: true }),
    street: words,
    reserved: text(34),
    entrySequence,
  }),
  iatReceiverPlace: addenda('16', { ...place, entrySequence }),
  iatRemittance: addenda('17', remittance),
  iatCorrespondentBank: addenda('18', {
    ...bank,
    reserved: text(6),
    sequence: count(4),
    entrySequence,
  }),

  change: addenda('98', {
    ...answer,
    correctedData: text(29, { masked: true }),
    reservedAfterData: text(15),
    traceNumber,
  }),
  iatChange: addenda('98', {
    ...answer,
    correctedData: text(35, { masked: true }),
    reservedAfterData: text(9),
    traceNumber,
  }),
  refusedChange: addenda('98', {
    ...answer,
    correctedData: text(29, { masked: true }),
    changeCode: text(3),
    changeSequence: text(7),
    reservedAfterData: text(5),
    traceNumber,
  }),

  return: addenda('99', { ...returned, information: text(44, { truncate: true }), traceNumber }),
  iatReturn: addenda('99', {
    ...returned,
    originalAmountCents: orBlank(cents(10)),
    information: text(34, { truncate: true }),
    traceNumber,
  }),
  dishonoredReturn: addenda('99', {
    ...answer,
    reservedAfterDfi: text(3),
    ...disputedReturn,
    information: text(21, { truncate: true }),
    traceNumber,
  }),
  contestedReturn: addenda('99', {
    ...answering({ returnDate: text(6) }),
    originalSettlementDay: text(3),
    ...disputedReturn,
    dishonorTrace: text(15),
    dishonorSettlementDay: text(3),
    dishonorReason: text(2),
    reserved: text(1),
    traceNumber,
  }),

  /** Kept whole, so that a type newer than this table costs nobody a payment. */
  unknown: layout(RECORD_LENGTH, {
    recordType: literal('7'),
    addendaType: digits(2),
    content: text(91),
  }),
};

export type AddendaKind = keyof typeof ADDENDA;
export type Addenda = {
  [K in AddendaKind]: { readonly kind: K } & fixedWidth.RecordOf<(typeof ADDENDA)[K]>;
}[AddendaKind];

const KIND_BY_TYPE: Readonly<Record<string, AddendaKind>> = {
  '02': 'terminal',
  '05': 'remittance',
  '10': 'iatPayment',
  '11': 'iatOriginator',
  '12': 'iatOriginatorPlace',
  '13': 'iatOriginatingBank',
  '14': 'iatReceivingBank',
  '15': 'iatReceiver',
  '16': 'iatReceiverPlace',
  '17': 'iatRemittance',
  '18': 'iatCorrespondentBank',
};

/** Types 98 and 99 each have several layouts, chosen by the code that follows the type. */
function kindOf(record: string, international: boolean): AddendaKind {
  if (/^798C6[1-9]/.test(record)) return 'refusedChange';
  if (/^799R(6[12789]|70)/.test(record)) return 'dishonoredReturn';
  if (/^799R7[1-7]/.test(record)) return 'contestedReturn';
  const type = record.slice(1, 3);
  if (type === '98') return international ? 'iatChange' : 'change';
  if (type === '99') return international ? 'iatReturn' : 'return';
  return KIND_BY_TYPE[type] ?? 'unknown';
}

export function readAddenda(record: string, international: boolean): fixedWidth.Reading<Addenda> {
  const kind = kindOf(record, international);
  const reading = ADDENDA[kind].read(record);
  return 'faults' in reading ? reading : { values: { kind, ...reading.values } as Addenda };
}
