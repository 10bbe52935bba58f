/** What an entry is, from the entry alone. */
import type { ach } from '@estes/contracts';
import type { Addenda, NachaEntry } from '../nacha/index.ts';

export type Nature =
  ach.AnswerKind | 'advice' | 'death_notice' | 'prenote' | 'zero_dollar' | 'payment';

export type Answer = Extract<Addenda, { originalTrace: string }>;

const ANSWER_KINDS = {
  return: 'return',
  iatReturn: 'return',
  dishonoredReturn: 'dishonored_return',
  contestedReturn: 'contested_return',
  change: 'change',
  iatChange: 'change',
  refusedChange: 'refused_change',
} as const satisfies Record<Answer['kind'], ach.AnswerKind>;

export const answerIn = ({ addenda }: Pick<NachaEntry, 'addenda'>): Answer | undefined =>
  addenda.find((one) => 'originalTrace' in one);

/** The class and the addenda outrank the code: senders put a payment's code on returns too. */
export function natureOf(entry: NachaEntry): Nature {
  const { purpose, batch } = entry;
  if (purpose === 'advice') return 'advice';
  const answer = answerIn(entry);
  if (batch.entryClass === 'COR' && answer?.kind !== 'refusedChange') return 'change';
  if (answer) return ANSWER_KINDS[answer.kind];
  if (purpose === 'returnOrChange') return 'return';
  if (batch.entryClass === 'DNE') return 'death_notice';
  if (purpose === 'prenote') return 'prenote';
  return purpose === 'zeroDollar' || entry.amountCents === 0n ? 'zero_dollar' : 'payment';
}

export const isAnswer = (nature: Nature): nature is ach.AnswerKind =>
  Object.values<Nature>(ANSWER_KINDS).includes(nature);

export const isReversal = ({ batch }: NachaEntry): boolean =>
  batch.description.toUpperCase() === 'REVERSAL';

export const isRetry = ({ batch, direction }: NachaEntry): boolean =>
  direction === 'debit' && batch.description.toUpperCase() === 'RETRY PYMT';

/** A tax refund is owed to the estate, and is no benefit. */
export const isFederalBenefit = ({ batch, direction }: NachaEntry): boolean =>
  batch.fields.originatorStatus === '2' &&
  (batch.entryClass === 'PPD' || batch.international) &&
  direction === 'credit' &&
  !/TAX/i.test(batch.description);

/** The number of the check that the entry was converted from. */
export function checkNumberOf({ checkSerial, direction }: NachaEntry): number | undefined {
  return direction === 'debit' && /^\d+$/.test(checkSerial) ? Number(checkSerial) : undefined;
}
