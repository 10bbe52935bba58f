/** Recipients from a company's own payroll or accounting program. */
import { formatCents, origination, Refusal, tabular, type Fault } from '@estes/contracts';
import { broken, Findings, openPlacedTable, sourceOfBytes } from '@estes/infra';
import { readNacha, type NachaEntry } from '../../nacha/index.ts';

export interface ReadRecipient {
  readonly line: number;
  readonly recipient: origination.Recipient;
}

export interface RecipientFile {
  readonly rows: ReadRecipient[];
  readonly warnings: Fault[];
  /** Only a NACHA file says. */
  readonly direction?: origination.Direction | undefined;
}

const { shape } = origination.recipient;
const { required, optional, words, identifier } = tabular;

const ACCOUNT_TYPES: Readonly<Record<string, origination.Recipient['accountType']>> = {
  ...{ checking: 'checking', c: 'checking', chk: 'checking', dda: 'checking' },
  ...{ savings: 'savings', saving: 'savings', s: 'savings', sav: 'savings' },
  ...{ loan: 'loan', l: 'loan' },
};

function readAccountType({ text }: tabular.Cell): string | tabular.Unreadable {
  const word = text.toLowerCase().replace(/^(personal|business) /, '');
  const type = Object.hasOwn(ACCOUNT_TYPES, word) ? ACCOUNT_TYPES[word] : undefined;
  return type ?? new tabular.Unreadable('must be checking, savings or loan');
}

const COLUMNS = {
  name: required(
    ['name', 'recipient name', 'recipient', 'employee name', 'payee'],
    words(shape.name),
  ),
  id: optional(
    ['id', 'recipient id', 'employee id', 'identification'],
    identifier(shape.identification.unwrap()),
  ),
  // Its check digit shows whether the zeros that a spreadsheet dropped have been put back rightly.
  routing: required(
    ['routing number', 'routing', 'aba'],
    identifier(shape.routingNumber, (text) =>
      /^\d{7,8}$/.test(text) ? text.padStart(9, '0') : text,
    ),
  ),
  account: required(
    ['account number', 'account', 'bank account number'],
    identifier(shape.accountNumber),
  ),
  type: required(['account type', 'type'], { shape: shape.accountType, read: readAccountType }),
  amount: required(['amount'], tabular.dollars(shape.amount)),
  addenda: optional(['addenda', 'recipient addenda'], words(shape.addenda.unwrap())),
};

function refuseTooMany(rows: readonly unknown[]): void {
  if (rows.length <= origination.MAX_IMPORTED) return;
  throw broken(
    `has over ${origination.MAX_IMPORTED.toLocaleString('en-US')} recipients; divide it`,
  );
}

function spansOf(columns: string | undefined): Map<string, { start: number; end: number }> {
  const named = (columns?.split(',') ?? []).flatMap((key, at) =>
    key === '-' ? [] : [[key, { start: at + 1, end: at + 1 }] as const],
  );
  const spans = new Map(named);
  const lacking = Object.entries(COLUMNS).some(
    ([key, { needs }]) => needs === 'value' && !spans.has(key),
  );
  if (columns === undefined || (!lacking && spans.size === named.length)) return spans;
  const detail = 'columns: must have name, routing, account, type and amount, and none twice.';
  throw new Refusal('invalid_request', detail);
}

async function readTable(bytes: Buffer, columns: string | undefined): Promise<RecipientFile> {
  const placing = { format: 'csv', spans: spansOf(columns) } as const;
  const table = await openPlacedTable(COLUMNS, sourceOfBytes(bytes), { placing });
  const [rows, findings] = [[] as ReadRecipient[], new Findings()];
  for await (const some of table.rows()) {
    for (const read of some) {
      if ('faults' in read) {
        findings.add(...read.faults);
        continue;
      }
      const { name, id, routing, account, type, amount, addenda } = read.row;
      const bank = { routingNumber: routing, accountNumber: account, accountType: type };
      rows.push({
        line: read.line,
        recipient: { name, identification: id, ...bank, amount, addenda },
      });
    }
    refuseTooMany(rows);
    if (findings.isFull) break;
  }
  findings.refuseAny();
  return { rows, warnings: [...table.warnings] };
}

function objectionTo(entry: NachaEntry, first: NachaEntry): string | undefined {
  if (entry.direction !== first.direction) {
    return `is a ${entry.direction} among ${first.direction}s; export the file without its offset`;
  }
  if (entry.batch.international) return 'is international, which only a pass-through file may be';
  if (entry.purpose !== 'live') return 'is a prenote, a return or a notice, and not a payment';
  return entry.addenda.length > 1 ? 'has more than one addenda' : undefined;
}

async function readEntries(bytes: Buffer): Promise<RecipientFile> {
  const [rows, findings] = [[] as ReadRecipient[], new Findings()];
  let first: NachaEntry | undefined;
  for await (const item of readNacha(bytes)) {
    if (item.kind === 'summary') findings.add(...item.summary.errors);
    if (item.kind !== 'entry') continue;
    const { entry } = item;
    const { line, name, routingNumber, accountNumber } = entry;
    const objection = objectionTo(entry, (first ??= entry));
    if (objection) findings.add({ line, field: 'entry', message: objection });
    const { data: recipient, error } = origination.recipient.safeParse({
      ...{ name, routingNumber, accountNumber, accountType: entry.accountKind },
      identification: entry.identification || undefined,
      amount: formatCents(entry.amountCents),
      addenda: entry.addenda.find((each) => each.kind === 'remittance')?.information || undefined,
    });
    for (const { path, message } of error?.issues ?? []) {
      findings.add({ line, field: path.join('.'), message });
    }
    if (recipient) rows.push({ line, recipient });
    refuseTooMany(rows);
  }
  findings.refuseAny();
  if (!first) throw broken('has no entries');
  return { rows, warnings: [], direction: first.direction === 'credit' ? 'pay' : 'collect' };
}

/** A file header has its record size, blocking factor and format code at positions 35 to 40. */
const isNacha = (bytes: Buffer): boolean =>
  /^\W*1.{33}094101/.test(bytes.toString('latin1', 0, 200).replaceAll('\0', ''));

export function readRecipientFile(bytes: Buffer, columns?: string): Promise<RecipientFile> {
  return isNacha(bytes) ? readEntries(bytes) : readTable(bytes, columns);
}
