export type Direction = 'credit' | 'debit';
/** `settlement` is an institution's account at its Reserve Bank, which only advices name. */
export type AccountKind = 'checking' | 'savings' | 'generalLedger' | 'loan' | 'settlement';
/** A return and a notification of change share their codes; the addenda tells them apart. */
export type Purpose = 'live' | 'prenote' | 'zeroDollar' | 'returnOrChange' | 'advice';

export interface TransactionKind {
  readonly accountKind: AccountKind;
  readonly direction: Direction;
  readonly purpose: Purpose;
}

type Row = readonly [AccountKind, Direction, Partial<Record<Purpose, string>>];

const ROWS: readonly Row[] = [
  ['checking', 'credit', { returnOrChange: '21', live: '22', prenote: '23', zeroDollar: '24' }],
  ['checking', 'debit', { returnOrChange: '26', live: '27', prenote: '28', zeroDollar: '29' }],
  ['savings', 'credit', { returnOrChange: '31', live: '32', prenote: '33', zeroDollar: '34' }],
  ['savings', 'debit', { returnOrChange: '36', live: '37', prenote: '38', zeroDollar: '39' }],
  [
    'generalLedger',
    'credit',
    { returnOrChange: '41', live: '42', prenote: '43', zeroDollar: '44' },
  ],
  ['generalLedger', 'debit', { returnOrChange: '46', live: '47', prenote: '48', zeroDollar: '49' }],
  ['loan', 'credit', { returnOrChange: '51', live: '52', prenote: '53', zeroDollar: '54' }],
  // A loan is debited only to reverse a credit.
  ['loan', 'debit', { returnOrChange: '56', live: '55' }],
  ...['81', '83', '85', '87'].map((advice): Row => ['settlement', 'credit', { advice }]),
  ...['82', '84', '86', '88'].map((advice): Row => ['settlement', 'debit', { advice }]),
];

export const TRANSACTION_CODES: ReadonlyMap<string, TransactionKind> = new Map(
  ROWS.flatMap(([accountKind, direction, codes]) =>
    Object.entries(codes).map(([purpose, code]) => [
      code,
      { accountKind, direction, purpose: purpose as Purpose },
    ]),
  ),
);

/** The code for an entry of this kind, where the Nacha Operating Rules have one. */
export function transactionCodeFor(kind: TransactionKind): string | undefined {
  const row = ROWS.find(([account, way]) => account === kind.accountKind && way === kind.direction);
  return row?.[2][kind.purpose];
}

export const SERVICE_CLASSES = {
  mixed: '200',
  credit: '220',
  debit: '225',
  advices: '280',
} as const;
