import { packAccountNumber, type ach, type Refusal } from '@estes/contracts';
import { transactionCodeFor, type NachaEntry } from '../nacha/index.ts';
import { notAllowed } from './codes.ts';

export interface Change {
  readonly code: string;
  readonly correctedData: string;
}

/** The change code that covers exactly these corrections, and its data as the rules lay it out. */
export function changeOf(
  { direction, purpose }: Pick<NachaEntry, 'direction' | 'purpose'>,
  { accountNumber, routingNumber: routing, accountKind, identification }: ach.Correction,
): Change | Refusal {
  const account = accountNumber && packAccountNumber(accountNumber).replace(/^0+/, '');
  const code = accountKind && transactionCodeFor({ accountKind, direction, purpose });
  if (accountKind && !code)
    return notAllowed(`No transaction code suits this entry and a ${accountKind}`);

  const given = [
    routing && 'routing',
    account && 'account',
    code && 'code',
    identification && 'id',
  ];
  const wide = (account ?? '').padEnd(17);
  const changes: Record<string, [code: string, data: string | undefined]> = {
    account: ['C01', account],
    routing: ['C02', routing],
    'routing account': ['C03', `${routing}   ${account}`],
    code: ['C05', code],
    'account code': ['C06', `${wide}   ${code}`],
    'routing account code': ['C07', `${routing}${wide}${code}`],
    id: ['C09', identification],
  };
  const [changeCode, correctedData] = changes[given.filter(Boolean).join(' ')] ?? [];
  if (changeCode && correctedData) return { code: changeCode, correctedData };
  return notAllowed(
    'No change code covers that. Give identification alone, or any of accountNumber, ' +
      'routingNumber and accountKind; the last two together need the first',
  );
}
