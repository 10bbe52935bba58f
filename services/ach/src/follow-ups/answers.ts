/** What may be sent in answer to a follow-up. */
import { Refusal, type ach, type PlainDate } from '@estes/contracts';
import type { NachaEntry } from '../nacha/index.ts';
import { meaningOf, notAllowed, OTHER_CODES } from '../outgoing/codes.ts';
import type { Particulars } from '../outgoing/drafts.ts';
import { requireInTime, type Decided } from '../outgoing/sending-back.ts';
import { answerIn } from '../placing/nature.ts';

const ADVICE: Record<ach.FollowUpKind, string> = {
  return: 'Move its money from suspense to whoever sent the entry, or dishonor it.',
  dishonored_return: 'Contest it, or accept it and move its money from suspense.',
  contested_return: 'It must be accepted. Move its money from suspense.',
  change: 'Have the originator make the change within six banking days, or refuse it.',
  refused_change: 'Correct the notification, and send it again on a later entry.',
  change_offered:
    'The number is a former one, or has no suffix. Answer, and the company is sent the right one.',
  death_notice: 'Confirm the death, and record it. Benefits paid since it may be reclaimed.',
  benefit_after_death: 'Someone on the account has died. Return it R15 if the benefit is theirs.',
  unmatched_reversal:
    'It matches no entry of the last five banking days. Return it R17 if improper.',
  excess_retry: 'It was presented more than three times, or after 180 days. Ask the member.',
  suspect_credit: 'Its name is a stranger’s or its account is new. Return it R17 if it is fraud.',
};

export function adviceOn(kind: ach.FollowUpKind, entry: NachaEntry): string {
  const code = answerIn(entry)?.code;
  return code ? `${code}: ${meaningOf(code)}. ${ADVICE[kind]}` : ADVICE[kind];
}

const ANSWERS = {
  return: 'dishonor',
  dishonored_return: 'contest',
  change: 'refused_change',
} as const;

export function decideAnswer(
  {
    kind: received,
    answerBy: sendBy,
    entry,
  }: Pick<ach.FollowUp, 'kind' | 'answerBy'> & { entry: NachaEntry },
  asked: { code?: string | undefined; information?: string | undefined },
  { today, returned }: { today: PlainDate; returned: Particulars['returned'] },
): Decided {
  if (!(received in ANSWERS))
    throw notAllowed('This follow-up has no answer. Close it, or return its entry');
  const kind = ANSWERS[received as keyof typeof ANSWERS];
  const { code = '', information } = asked;
  const codes = Object.keys(OTHER_CODES[kind]);
  if (!codes.includes(code)) throw notAllowed(`The code must be one of ${codes.join(', ')}`);
  const said = answerIn(entry);
  if (!said) throw notAllowed('The entry lacks the addenda that an answer must quote');
  if (entry.batch.international) throw notAllowed('The answer to an IAT entry is final');
  if (code === 'R69' && !information) {
    throw new Refusal(
      'invalid_request',
      'information: must list the fields in error, as in 01*03.',
    );
  }
  if ((code === 'R73' || code === 'R74') && !returned) {
    throw notAllowed(
      `${code} quotes the return that was dishonored, and none sent from here has its trace`,
    );
  }
  if (code === 'R77' && said.code !== 'R62') throw notAllowed('R77 answers only R62');
  requireInTime(code, sendBy, today);
  return { kind, code, entry, sendBy, particulars: { information, returned } };
}
