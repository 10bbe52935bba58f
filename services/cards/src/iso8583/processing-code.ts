import {
  ACCOUNT_TYPES,
  type AccountType,
  TRANSACTION_TYPES,
  type TransactionType,
} from './codes.ts';

/** Field 3. `401020` is a transfer from savings to checking. */
export interface ProcessingCode {
  readonly type: TransactionType;
  readonly from: AccountType;
  readonly to: AccountType;
}

function namesByCode<Name extends string>(codes: Record<Name, string>): Map<string, Name> {
  return new Map((Object.keys(codes) as Name[]).map((name) => [codes[name], name]));
}

const transactionTypes = namesByCode(TRANSACTION_TYPES);
const accountTypes = namesByCode(ACCOUNT_TYPES);

/** Undefined when any of the three parts is unknown. */
export function parseProcessingCode(text: string): ProcessingCode | undefined {
  const type = transactionTypes.get(text.slice(0, 2));
  const from = accountTypes.get(text.slice(2, 4));
  const to = accountTypes.get(text.slice(4));
  return type && from && to && { type, from, to };
}

export function formatProcessingCode({ type, from, to }: ProcessingCode): string {
  return TRANSACTION_TYPES[type] + ACCOUNT_TYPES[from] + ACCOUNT_TYPES[to];
}
