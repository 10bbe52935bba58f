import {
  absCents,
  formatDollars,
  formatSuffix,
  type AccountNumber,
  type Cents,
  type deposits,
} from '@estes/contracts';

const WIDTH = 40;
const RULE = '-'.repeat(WIDTH);

const letters = new Intl.Segmenter('en-US');
const lettersOf = (text: string): string[] => [...letters.segment(text)].map((it) => it.segment);

/** Breaks at spaces, and within a word that is longer than a line. */
function wrapped(text: string, width = WIDTH): string[] {
  const lines: string[] = [];
  let rest = lettersOf(text);
  while (rest.length > width) {
    const space = rest.lastIndexOf(' ', width);
    lines.push(rest.slice(0, space > 0 ? space : width).join(''));
    rest = rest.slice(space > 0 ? space + 1 : width);
  }
  return [...lines, rest.join('')];
}

function row(label: string, amount: Cents): string[] {
  const figure = formatDollars(amount);
  const lines = wrapped(label, WIDTH - figure.length - 1);
  const last = lines.pop() ?? '';
  return [...lines, last + figure.padStart(WIDTH - lettersOf(last).length)];
}

/** A receipt is often left behind, and may show the account of whoever wrote a draft. */
const masked = ({ member, suffix }: AccountNumber): string =>
  `**${String(member).padStart(2, '0').slice(-2)}-${formatSuffix(suffix)}`;

function labelOf({ kind, amount, description }: deposits.CounterItem): string {
  return kind === 'cash' ? `${description} ${amount > 0n ? 'in' : 'out'}` : description;
}

export function receiptOf(
  transaction: deposits.TransactionView,
  creditUnion: { name: string; timeZone: string; message: string | null },
): string {
  const { id, at, businessDate, effectiveDate, tellerNumber, branch, lines, items } = transaction;
  const { name, timeZone, message } = creditUnion;
  // Sweden writes dates and times as ISO 8601 does.
  const time = at.toLocaleString('sv-SE', { timeZone });
  const printed = [
    ...wrapped(name),
    time,
    ...(tellerNumber ? [`Branch ${branch ?? ''}  Teller ${tellerNumber}`] : []),
    `Business date ${businessDate}`,
    ...(effectiveDate === businessDate ? [] : [`Effective ${effectiveDate}`]),
    ...(transaction.reverses ? ['REVERSAL'] : []),
    ...(transaction.reversedBy ? ['VOID: THIS TRANSACTION WAS REVERSED'] : []),
    RULE,
    ...lines.flatMap((line) => row(`${masked(line.accountNumber)} ${line.name}`, line.amount)),
    ...items.flatMap((item) =>
      item.kind === 'ledger' ? [] : row(labelOf(item), absCents(item.amount)),
    ),
    RULE,
    // 12 CFR 229.18(a)
    ...(items.some(({ kind, amount }) => kind === 'check' && amount > 0n)
      ? wrapped('Deposits may not be available for immediate withdrawal.')
      : []),
    ...(message ? wrapped(message) : []),
    id,
  ];
  return `${printed.join('\n')}\n`;
}
