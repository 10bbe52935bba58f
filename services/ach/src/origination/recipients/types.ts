/** What each type of payment may carry. */
import type { Fault, origination } from '@estes/contracts';
import type { EntryClass } from '../../nacha/index.ts';

interface TypeRules {
  readonly entryClass: EntryClass;
  readonly directions: readonly origination.Direction[];
  readonly addenda: 'required' | 'allowed' | 'none';
  readonly convertsCheck?: true;
}

const CONVERTED = { directions: ['collect'], addenda: 'none', convertsCheck: true } as const;
const BOTH = ['pay', 'collect'] as const;

export const TYPES: Readonly<Record<origination.PaymentType, TypeRules>> = {
  payroll: { entryClass: 'PPD', directions: ['pay'], addenda: 'none' },
  consumer: { entryClass: 'PPD', directions: BOTH, addenda: 'allowed' },
  commercial: { entryClass: 'CCD', directions: BOTH, addenda: 'allowed' },
  tax: { entryClass: 'CCD', directions: ['pay'], addenda: 'required' },
  child_support: { entryClass: 'CCD', directions: ['pay'], addenda: 'allowed' },
  web: { entryClass: 'WEB', directions: BOTH, addenda: 'none' },
  tel: { entryClass: 'TEL', directions: ['collect'], addenda: 'none' },
  arc: { entryClass: 'ARC', ...CONVERTED },
  boc: { entryClass: 'BOC', ...CONVERTED },
  pop: { entryClass: 'POP', ...CONVERTED },
};

/** The largest check that may be converted (Nacha Operating Rules). */
const MOST_CONVERTED = 25_000_00n;
const POP_SERIAL_DIGITS = 9;
const LEAST_ACCOUNT_IN_TEMPLATE = 4;

export interface Batch {
  readonly type: origination.PaymentType;
  readonly direction: origination.Direction;
}

type Check = readonly [broken: boolean, field: string, message: string];

const faultsOf = (checks: readonly Check[]): Fault[] =>
  checks.filter(([broken]) => broken).map(([, field, message]) => ({ field, message }));

export function recipientFaults(
  { type, direction }: Batch,
  { accountNumber, accountType, amount, addenda, check }: origination.PaymentEntry,
  { kept }: { kept: boolean },
): Fault[] {
  const rules = TYPES[type];
  const mayPayLoans = rules.entryClass === 'CCD' && direction === 'pay';
  const isTooShort = kept && accountNumber.length < LEAST_ACCOUNT_IN_TEMPLATE;
  const lacksPlace = !check?.terminalCity || !check.terminalState;
  const isLong = (check?.serial.length ?? 0) > POP_SERIAL_DIGITS;
  return faultsOf([
    [accountType === 'loan' && !mayPayLoans, 'accountType', 'may be loan only in a CCD payment'],
    [isTooShort, 'accountNumber', 'must be at least 4 characters in a template'],
    [rules.addenda === 'required' && !addenda, 'addenda', `is required for ${type}`],
    [rules.addenda === 'none' && !!addenda, 'addenda', `is not for ${type}`],
    [!rules.convertsCheck && !!check, 'check', `is not for ${type}`],
    [!!rules.convertsCheck && !check, 'check', `is required for ${type}`],
    [!!rules.convertsCheck && amount > MOST_CONVERTED, 'amount', 'must be at most 25000.00'],
    [type === 'pop' && !!check && lacksPlace, 'check', 'needs the city and state for pop'],
    [type === 'pop' && isLong, 'check.serial', 'must be at most 9 digits for pop'],
  ]);
}

/** Receiving institutions give these descriptions a meaning of their own. */
const RESERVED = /^(REVERSAL|RECLAIM|RETRY PYMT|RETURN FEE|REDEPCHECK|NONSETTLED|AUTOENROLL)$/i;

export function batchFaults(
  batch: Batch & { description: string },
  recipients: readonly origination.PaymentEntry[],
  options: { kept: boolean },
): Fault[] {
  const { directions } = TYPES[batch.type];
  return [
    ...faultsOf([
      [
        !directions.includes(batch.direction),
        'direction',
        `must be ${directions.join()} for ${batch.type}`,
      ],
      [RESERVED.test(batch.description), 'description', 'is reserved by the Nacha Operating Rules'],
    ]),
    ...recipients.flatMap((recipient, at) =>
      recipientFaults(batch, recipient, options).map(({ field, message }) => {
        return { field: `recipients.${at}.${field}`, message };
      }),
    ),
  ];
}
