type ValueOf<Table> = Table[keyof Table];

/** Field 39. */
export const RESPONSE_CODES = {
  approved: '00',
  pickUpCard: '04',
  doNotHonor: '05',
  approvedInPart: '10',
  invalidTransaction: '12',
  invalidAmount: '13',
  unknownCard: '14',
  originalNotFound: '25',
  formatError: '30',
  lostCard: '41',
  stolenCard: '43',
  insufficientFunds: '51',
  noCheckingAccount: '52',
  noSavingsAccount: '53',
  expiredCard: '54',
  wrongPin: '55',
  notPermittedToCardholder: '57',
  overAmountLimit: '61',
  restrictedCard: '62',
  overCountLimit: '65',
  tooManyPinTries: '75',
  issuerUnavailable: '91',
  cannotRoute: '92',
  duplicate: '94',
  systemError: '96',
} as const;
export type ResponseCode = ValueOf<typeof RESPONSE_CODES>;

export function isApproval(code: string | undefined): boolean {
  return code === RESPONSE_CODES.approved || code === RESPONSE_CODES.approvedInPart;
}

/** Field 70. */
export const NETWORK_CODES = {
  signOn: '001',
  signOff: '002',
  keyChange: '101',
  cutover: '201',
  echo: '301',
} as const;

/** The first two digits of field 3. */
export const TRANSACTION_TYPES = {
  purchase: '00',
  cash: '01',
  debitAdjustment: '02',
  purchaseWithCashBack: '09',
  refund: '20',
  deposit: '21',
  creditAdjustment: '22',
  availableFundsInquiry: '30',
  balanceInquiry: '31',
  transfer: '40',
} as const;
export type TransactionType = keyof typeof TRANSACTION_TYPES;

/** The accounts of fields 3 and 54. */
export const ACCOUNT_TYPES = {
  default: '00',
  savings: '10',
  checking: '20',
  credit: '30',
} as const;
export type AccountType = keyof typeof ACCOUNT_TYPES;

/** What an amount in field 54 is. */
export const AMOUNT_TYPES = {
  ledgerBalance: '01',
  availableBalance: '02',
  cashBack: '40',
  originalAmount: '57',
} as const;

/** ISO 4217, for fields 49 to 51 and 54. */
export const US_DOLLAR = '840';
