/** The drafts in an X9 file, which must present them for payment and do nothing else. */
import { Refusal, type Content, type Fault, type PlainDate } from '@estes/contracts';
import { faultsAgainst, Gist, type CheckedTable, type Expected } from '../senders/posting-table.ts';
import { imagesOf, onUsOf, readX9, type Part, type RecordOfType } from '../x9/index.ts';
import { asMicr, isForAnother, type Draft } from './draft.ts';

const PRESENTMENTS = ['01', '02'];

function unfit({ line, ...fault }: Fault, detail: string): Refusal {
  return new Refusal('invalid_file', detail, [{ line, ...fault }]);
}

/** These carry the MICR lines and amounts of checks too, and paying them would pay twice. */
function requirePresentment({ line, record }: Part): void {
  const refuse = (field: string, message: string): never => {
    throw unfit({ line, field, message }, `Record ${line} ${message}, which Estes does not post.`);
  };
  if (record.type === '10' && record.contents === 'F') {
    refuse('contents', 'begins images of items that were presented earlier');
  }
  if (record.type === '31') refuse('type', 'returns a check that was deposited');
  if (record.type === '20' && !PRESENTMENTS.includes(record.collectionType)) {
    refuse('collectionType', 'begins a bundle of returns or notices');
  }
}

/** `receivedOn` is when they count as presented, unless their cash letter is for a later date. */
export async function* cashLetterDrafts(
  content: Content,
  receivedOn: PlainDate,
  onOther?: (part: Part) => void,
): AsyncGenerator<Draft> {
  let letter: RecordOfType<'10'> | undefined;
  let bundle: RecordOfType<'20'> | undefined;
  for await (const part of readX9(content)) {
    const { record, attached, start, end } = part;
    requirePresentment(part);
    if (record.type === '10') letter = record;
    if (record.type === '20') bundle = record;
    if (record.type !== '25' || !letter || !bundle) {
      onOther?.(part);
      continue;
    }
    const { account, serial } = onUsOf(record);
    yield {
      micrAccount: asMicr(account),
      serial: asMicr(serial),
      amount: record.amount,
      trace: record.sequence.trim(),
      processorId: letter.sender,
      presentedOn: letter.businessDate > receivedOn ? letter.businessDate : receivedOn,
      routingNumber: record.payorRoutingNumber,
      addressedTo: letter.destination,
      place: { bundleDate: bundle.businessDate, startByte: start, endByte: end },
      images: imagesOf({ record, attached }).map(({ side }) => side),
    };
  }
}

export interface Receiver extends Expected {
  readonly routingNumbers: readonly string[];
  readonly sandbox: boolean;
  readonly receivedOn: PlainDate;
}

export interface CheckedLetters extends CheckedTable {
  readonly header: RecordOfType<'01'>;
}

export async function checkCashLetters(
  content: Content,
  receiver: Receiver,
): Promise<CheckedLetters> {
  const { routingNumbers, sandbox, receivedOn } = receiver;
  const found: { header?: RecordOfType<'01'>; credit?: Fault } = {};
  const notice = ({ line, record }: Part): void => {
    if (record.type === '01') found.header = record;
    if (record.type === '01' && record.use === 'T' && !sandbox) {
      const fault = { line, field: 'use', message: 'marks a test file' };
      throw unfit(fault, 'This is a test file, which only a sandbox takes.');
    }
    if (record.type === '61' || record.type === '62') {
      found.credit ??= { line, field: 'type', message: 'is a credit, and no credit is posted' };
    }
  };

  const gist = new Gist();
  let [count, total, others] = [0, 0n, 0];
  for await (const draft of cashLetterDrafts(content, receivedOn, notice)) {
    const { micrAccount, serial, amount, trace, processorId, place } = draft;
    gist.add([processorId, place?.bundleDate, trace, micrAccount, serial, amount]);
    [count, total] = [count + 1, total + amount];
    if (isForAnother(draft, routingNumbers)) others++;
  }
  const { header, credit } = found;
  if (!header) throw new Error('An X9 file was read without its header.');
  if (count > 0 && others === count) {
    const fault = { field: 'file', message: 'has no check that is drawn on this credit union' };
    throw unfit(fault, `The file ${fault.message}. It is addressed to ${header.destination}.`);
  }
  const [fault] = faultsAgainst(receiver, { count, total });
  if (fault) throw unfit(fault, `${fault.field}: ${fault.message}.`);
  const warnings = credit ? [credit] : [];
  return { header, itemCount: count, debit: total, credit: 0n, gist: String(gist), warnings };
}
