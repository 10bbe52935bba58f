/** An answer is a copy of what it answers, sent the other way with an addenda that says why. */
import { routingCheckDigit, type ach, type PlainDate } from '@estes/contracts';
import {
  batchCopy,
  copyOf,
  entryCopy,
  transactionCodeFor,
  writeDate,
  writeJulianDay,
  type AddendaDraft,
  type BatchDraft,
  type EntryDraft,
  type NachaEntry,
} from '../nacha/index.ts';
import { answerIn } from '../placing/nature.ts';

export interface Particulars {
  readonly information?: string | undefined;
  readonly dateOfDeath?: PlainDate | undefined;
  readonly correctedData?: string | undefined;
  /** For a contest: when the first entry settled, and when it was returned. */
  readonly returned?: { readonly settledOn: PlainDate; readonly sentOn: PlainDate } | undefined;
}

export interface Answer {
  readonly kind: ach.OutgoingKind;
  readonly code: string;
  readonly traceNumber: string;
  readonly particulars: Particulars;
  /** What it answers. */
  readonly entry: NachaEntry;
  /** For a corrected return: the entry that was first returned. */
  readonly original?: NachaEntry | undefined;
}

const isChange = (kind: Answer['kind']): boolean => kind === 'change' || kind === 'refused_change';
const withoutLetter = (code: string): string => code.slice(1);

function reasonAddenda({ kind, code, particulars, entry, original }: Answer): AddendaDraft {
  const { information, dateOfDeath, correctedData, returned } = particulars;
  const { international } = entry.batch;
  const own = { code, originalTrace: entry.traceNumber, originalDfi: entry.fields.receivingDfi };
  if (kind === 'change')
    return { kind: international ? 'iatChange' : 'change', ...own, correctedData };
  if (kind === 'return') {
    const said = { ...own, information, dateOfDeath: dateOfDeath?.slice(2).replaceAll('-', '') };
    return international
      ? { kind: 'iatReturn', ...said, originalAmountCents: entry.amountCents }
      : { kind: 'return', ...said };
  }

  const received = copyOf(answerIn(entry) ?? own);
  const first = { code, originalTrace: received.originalTrace, originalDfi: received.originalDfi };
  const settlementDay = writeJulianDay(entry.settlementDate);
  if (kind === 'refused_change') {
    return {
      ...{ kind: 'refusedChange', ...first, changeCode: received.code },
      correctedData: 'correctedData' in received ? received.correctedData : '',
      changeSequence: entry.traceNumber.slice(-7),
    };
  }
  if (kind === 'dishonor') {
    return {
      ...{ kind: 'dishonoredReturn', ...first, information, returnTrace: entry.traceNumber },
      ...{ returnSettlementDay: settlementDay, returnReason: withoutLetter(received.code) },
    };
  }
  const { returnTrace, returnSettlementDay, returnReason } =
    'returnTrace' in received ? received : ({} as Record<string, undefined>);
  return {
    ...{ kind: 'contestedReturn', ...first, returnTrace, returnSettlementDay, returnReason },
    ...(original && {
      originalTrace: original.traceNumber,
      originalDfi: original.fields.receivingDfi,
    }),
    returnDate: returned && writeDate(returned.sentOn),
    originalSettlementDay: returned && writeJulianDay(returned.settledOn),
    ...{ dishonorTrace: entry.traceNumber, dishonorSettlementDay: settlementDay },
    dishonorReason: withoutLetter(received.code),
  };
}

/** An IAT entry's return repeats its seven mandatory addenda, and no other return repeats any. */
const isRepeated = ({ addendaType = '' }: AddendaDraft): boolean => /^1[0-6]$/.test(addendaType);

function entryDraft(answer: Answer): EntryDraft {
  const { kind, entry, original = entry, traceNumber } = answer;
  const { addenda = [], ...copy } = entryCopy(original);
  const { originatingDfi } = entry.batch.fields;
  const { accountKind, direction } = entry;
  const repeated = kind === 'return' && entry.batch.international ? addenda.filter(isRepeated) : [];
  return {
    ...copy,
    transactionCode:
      transactionCodeFor({ accountKind, direction, purpose: 'returnOrChange' }) ?? '',
    routingNumber: `${originatingDfi}${routingCheckDigit(originatingDfi)}`,
    amountCents: isChange(kind) ? 0n : entry.amountCents,
    // A change has the standard layout whatever the class of its entry.
    ...(kind === 'change' &&
      copyOf({
        name: entry.name,
        identification: (entry.identification || entry.checkSerial).slice(0, 15),
      })),
    traceNumber,
    addenda: [...repeated.slice(0, 7), reasonAddenda(answer)],
  };
}

function batchDraft({ kind, entry, original = entry }: Answer): Omit<BatchDraft, 'entries'> {
  const iatIndicator = entry.batch.international ? 'IATCOR' : undefined;
  return {
    ...batchCopy(original.batch),
    ...(isChange(kind) && { entryClass: 'COR', iatIndicator }),
    originatingDfi: entry.fields.receivingDfi,
    originatorStatus: '1',
    settlementDate: undefined,
  };
}

/** Neighbours that answer one batch in one way share a batch. Traces must ascend in that order. */
export function batchesOf(answers: readonly Answer[]): BatchDraft[] {
  const batches: (BatchDraft & { entries: EntryDraft[] })[] = [];
  let previous = '';
  for (const answer of answers) {
    const { kind, entry, original = entry } = answer;
    const likeness = [kind, entry.fields.receivingDfi, original.batch.record].join();
    if (likeness !== previous) batches.push({ ...batchDraft(answer), entries: [] });
    batches.at(-1)?.entries.push(entryDraft(answer));
    previous = likeness;
  }
  return batches;
}
