/** The return and change codes of the Nacha Operating Rules, and which entries may have each. */
import { Refusal, type ach, type clearing, type PlainDate } from '@estes/contracts';
import type { NachaEntry } from '../nacha/index.ts';
import { DEADLINES } from './deadlines.ts';

interface ReturnRule {
  readonly meaning: string;
  /** `notice` and `request` run from when they came, and `agreed` is between the institutions. */
  readonly time?: 'sixtyDays' | 'notice' | 'request' | 'agreed';
  /** It needs the member's written statement of unauthorized debit. */
  readonly statement?: true;
  readonly only?: 'debit' | 'credit';
  readonly classes?: readonly string[];
  readonly since?: string;
}

const CORPORATE = ['CCD', 'CTX'];
const CONVERTED = ['ARC', 'BOC', 'POP'];
const CONSUMER = ['PPD', 'WEB', 'TEL', 'POS', 'SHR', 'MTE', 'IAT'];
const debit = { only: 'debit' } as const;
const extended = { ...debit, time: 'sixtyDays' } as const;
const claimed = { ...extended, statement: true } as const;

const SANCTIONS_CODE_SINCE = '2028-03-17';

/** Unless it says otherwise, a return has two banking days. */
export const RETURNS: Readonly<Record<string, ReturnRule>> = {
  R01: { meaning: 'Insufficient funds', ...debit },
  R02: { meaning: 'Account closed' },
  R03: { meaning: 'No account' },
  R04: { meaning: 'Invalid account number' },
  R05: { meaning: 'Corporate debit to a consumer account', ...claimed, classes: CORPORATE },
  R06: { meaning: "Returned at the originating institution's request", time: 'request' },
  R07: { meaning: 'Authorization revoked', ...claimed, classes: CONSUMER },
  R08: { meaning: 'Payment stopped' },
  R09: { meaning: 'Uncollected funds', ...debit },
  R10: { meaning: 'Not authorized', ...claimed, classes: [...CONSUMER, ...CONVERTED] },
  R11: { meaning: 'Not as authorized', ...claimed, classes: [...CONSUMER, ...CONVERTED] },
  R12: { meaning: 'Account sold to another institution' },
  R14: { meaning: 'Representative payee deceased' },
  R15: { meaning: 'Beneficiary or account holder deceased' },
  R16: { meaning: "Account frozen, or returned on OFAC's instruction" },
  R17: { meaning: 'Field error, or questionable entry' },
  R20: { meaning: 'Not a transaction account' },
  R21: { meaning: 'Invalid company identification' },
  R22: { meaning: 'Invalid individual identification' },
  R23: { meaning: 'Credit refused by the receiver', only: 'credit', time: 'notice' },
  R24: { meaning: 'Duplicate entry' },
  R29: { meaning: 'A business says that it is not authorized', ...debit },
  R31: { meaning: 'Late return by agreement', time: 'agreed', classes: CORPORATE },
  R33: { meaning: 'Destroyed check entry refused', ...extended, classes: ['XCK'] },
  R37: { meaning: 'The check was also paid', ...claimed, classes: CONVERTED },
  R38: { meaning: 'Stop payment on the check', ...extended, classes: ['ARC', 'BOC'] },
  R39: { meaning: 'Improper source document', ...debit, classes: CONVERTED },
  R50: { meaning: 'State law bars the re-presented check', ...debit, classes: ['RCK'] },
  R51: { meaning: 'Improper re-presented check', ...claimed, classes: ['RCK'] },
  R52: { meaning: 'Stop payment on the re-presented check', ...extended, classes: ['RCK'] },
  R53: { meaning: 'The check and its re-presentment were both paid', ...claimed, classes: ['RCK'] },
  R90: { meaning: 'Sanctions compliance', time: 'notice', since: SANCTIONS_CODE_SINCE },
};

/** The answers to answers, and corrections. */
export const OTHER_CODES = {
  dishonor: {
    R61: 'Misrouted return',
    R62: 'Return of an erroneous or reversing debit',
    R67: 'Duplicate return',
    R68: 'Untimely return',
    R69: 'Field errors',
    R70: 'Return not requested or agreed to',
  },
  contest: {
    R71: 'Misrouted dishonored return',
    R72: 'Untimely dishonored return',
    R73: 'Timely original return',
    R74: 'Corrected return',
    R75: 'Return not a duplicate',
    R76: 'No errors found',
    R77: 'The funds of an R62 cannot be recovered',
  },
  change: {
    C01: 'Account number',
    C02: 'Routing number',
    C03: 'Routing and account numbers',
    C05: 'Transaction code',
    C06: 'Account number and transaction code',
    C07: 'Routing number, account number and transaction code',
    C09: 'Individual identification',
  },
  refused_change: {
    C61: 'Misrouted notification of change',
    C62: 'Incorrect trace number',
    C63: 'Incorrect company identification',
    C64: 'Incorrect individual identification',
    C65: 'Incorrectly formatted corrected data',
    C66: 'Incorrect discretionary data',
    C67: 'Routing number not from the original entry',
    C68: 'Account number not from the original entry',
    C69: 'Incorrect transaction code',
  },
} as const satisfies Partial<Record<ach.OutgoingKind, Record<string, string>>>;

/** Codes that only an operator, a gateway or an older sender writes. */
const RECEIVED_ONLY = {
  R13: 'Invalid routing number',
  R18: 'Improper effective date',
  R19: 'Amount field error',
  R25: 'Addenda error',
  R26: 'Mandatory field error',
  R27: 'Trace number error',
  R28: 'Routing number check digit error',
  R30: 'Receiver not in the check truncation program',
  R32: 'Receiving institution cannot settle',
  R34: 'Limited participation institution',
  R35: 'Improper debit',
  R36: 'Improper credit',
  R80: 'IAT coding error',
  R81: 'Not a participant in IAT',
  R82: 'Invalid foreign receiving institution',
  R83: 'Foreign receiving institution cannot settle',
  R84: 'Not processed by the gateway',
  R85: 'Outbound international payment coded wrongly',
  C04: 'Name',
  C08: 'Foreign receiving institution',
  C13: 'Addenda format',
  C14: 'Entry class of an outbound international payment',
};

const MEANINGS = Object.assign({}, RECEIVED_ONLY, ...Object.values(OTHER_CODES)) as Record<
  string,
  string
>;

export const meaningOf = (code: string): string =>
  RETURNS[code]?.meaning ?? MEANINGS[code] ?? 'A code that Estes does not know';

export const isForDeath = (code: string | null): boolean => code === 'R14' || code === 'R15';

export const notAllowed = (why: string): Refusal => new Refusal('code_not_allowed', `${why}.`);

export function obstacleToReturn(
  { direction, batch }: Pick<NachaEntry, 'direction' | 'batch'>,
  { code, today, withStatement }: { code: string; today: PlainDate; withStatement: boolean },
): Refusal | undefined {
  const rule = Object.hasOwn(RETURNS, code) ? RETURNS[code] : undefined;
  if (!rule) return notAllowed(`${code} is no code that a receiving institution returns with`);
  if (rule.since && today < rule.since) return notAllowed(`${code} is in use from ${rule.since}`);
  if (rule.only && rule.only !== direction) return notAllowed(`${code} is only for a ${rule.only}`);
  if (rule.classes && !rule.classes.includes(batch.entryClass)) {
    return notAllowed(`${code} is for ${rule.classes.join(', ')} entries, not ${batch.entryClass}`);
  }
  if (!rule.statement || withStatement) return undefined;
  return notAllowed(`${code} needs the member's signed statement, so record it as a claim`);
}

/** A claim is reviewed, and a refusal or a request comes, on `notifiedOn`. */
export function sendByOf(
  code: string,
  { settlementDate, notifiedOn }: { settlementDate: PlainDate; notifiedOn: PlainDate },
): PlainDate | null {
  const { time, statement } = RETURNS[code] ?? {};
  if (time === undefined) return DEADLINES.twoDays(settlementDate);
  if (time === 'agreed') return null;
  if (time === 'notice') return DEADLINES.twoDays(notifiedOn);
  if (time === 'request') return DEADLINES.request(notifiedOn);
  const [last, prompt] = [DEADLINES.sixtyDays(settlementDate), DEADLINES.claim(notifiedOn)];
  return statement && prompt < last ? prompt : last;
}

const BY_REASON: Partial<Record<clearing.ExceptionReason, string>> = {
  insufficient_funds: 'R01',
  uncollected_funds: 'R09',
  account_closed: 'R02',
  closed_account: 'R02',
  account_not_found: 'R03',
  no_primary_share: 'R03',
  loan_entry: 'R03',
  ledger_entry: 'R03',
  payment_stopped: 'R08',
  payee_deceased: 'R14',
  account_holder_deceased: 'R15',
  account_locked: 'R16',
  transfer_limit_reached: 'R20',
  channel_not_allowed: 'R20',
  account_not_eligible: 'R20',
  tax_rule_broken: 'R20',
  duplicate_entry: 'R24',
};

/** The gate refuses a dead member's debits as it does those of a retirement account. */
export function codeFor(
  reason: clearing.ExceptionReason,
  { today, deceased }: { today: PlainDate; deceased: boolean },
): string {
  if (reason === 'sanctions_return') return today < SANCTIONS_CODE_SINCE ? 'R16' : 'R90';
  if (reason === 'channel_not_allowed' && deceased) return 'R15';
  return BY_REASON[reason] ?? 'R17';
}
