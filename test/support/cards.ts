import { randomInt } from 'node:crypto';
import { luhnDigit, parseCents } from '@estes/contracts';
import {
  asRepeat,
  formatAmount,
  formatOriginalData,
  formatReplacementAmounts,
  formatTransmissionTime,
  IsoClient,
  originalDataOf,
} from '../../services/cards/src/iso8583/index.ts';
import { shared } from './api.ts';

export const EXPIRY = '3912';

const randomDigits = (count) => String(randomInt(10 ** count)).padStart(count, '0');

let cardsNumbered = 0;

/** A number under the prefix that no card has yet. */
export function newCardNumber(prefix) {
  const body = prefix + String(++cardsNumbered).padStart(15 - prefix.length, '0');
  return body + luhnDigit(body);
}

/** Gives the card as the API does, with its `number`. */
export async function issueCard(cu, accountNumber, fields = {}) {
  const body = { number: newCardNumber(cu.cardPrefix), expiry: EXPIRY, accountNumber, ...fields };
  return { ...(await cu.post('/cards', body)), number: body.number };
}

/** An `IsoClient` that has signed on. `codeFor(message)` gives only field 39. Close it after. */
export async function connectProcessor(connection = shared(), { signOn = true, ...options } = {}) {
  const client = await IsoClient.connect(connection.isoPort, '127.0.0.1', options);
  if (signOn) await client.signOn();
  const codeFor = async (message) => (await client.request(message)).fields[39];
  return Object.assign(client, { codeFor });
}

// Test files share one link, so each is a terminal of its own.
const TERMINAL = randomDigits(8);
let traced = 0;

/** A new message with an identity of its own. A field given as `undefined` is left out. */
export function isoMessage(mti, fields = {}) {
  const trace = String((traced++ % 999_999) + 1).padStart(6, '0');
  return {
    mti,
    fields: { 7: formatTransmissionTime(new Date()), 11: trace, 41: TERMINAL, ...fields },
  };
}

/** `'12.50'` as field 4 has it. */
export const isoAmount = (amount) => formatAmount(parseCents(amount));

const financial =
  (mti, processingCode) =>
  (card, amount, fields = {}) =>
    isoMessage(mti, {
      ...{ 2: card.number, 3: processingCode, 4: isoAmount(amount) },
      ...{ 32: '123456', 37: randomDigits(12), 49: '840' },
      ...fields,
    });

// Each takes `(card, amount, fields?)`.
export const purchase = financial('0200', '000000');
export const withdrawal = financial('0200', '010000');
export const refund = financial('0200', '200000');
export const hold = financial('0100', '000000');
export const holdAdvice = financial('0120', '000000');
export const advice = financial('0220', '000000');

export const inquiry = (card, fields = {}) => financial('0100', '310000')(card, '0', fields);

function following(original, mti, fields) {
  const { 2: number, 3: code, 4: amount, 32: acquirer, 37: reference } = original.fields;
  return isoMessage(mti, {
    ...{ 2: number, 3: code, 4: amount, 32: acquirer, 37: reference },
    90: formatOriginalData(originalDataOf(original)),
    ...fields,
  });
}

export const completion = (original, amount, fields = {}) =>
  following(original, '0220', { 4: isoAmount(amount), ...fields });

/** Full, unless `actual` says what really took place. */
export function reversal(original, { actual, mti = '0420', ...fields } = {}) {
  const replacement = actual && formatReplacementAmounts({ transactionCents: parseCents(actual) });
  return following(original, mti, { 95: replacement, ...fields });
}

export const repeat = (message) => ({ ...message, mti: asRepeat(message.mti) });
