/**
 * Takes in the returns and changes that answer originated entries. One that matches nothing, or
 * differs from what was sent, stays with staff as a follow-up, and its money in suspense.
 */
import { ach, origination, systemContext, type EventData } from '@estes/contracts';
import { onMany, sql, type Consumer, type Platform } from '@estes/infra';
import { entryAt } from '../../entries/entry-store.ts';
import { closeFollowUp } from '../../follow-ups/follow-up-store.ts';
import type { NachaEntry } from '../../nacha/index.ts';
import { takeTurn, type Store } from '../desk.ts';
import { requirePayment } from '../payments/payment-store.ts';
import type { SentEntry, StoredEntry, StoredPayment } from '../payments/payment-store.ts';
import { addMovements, describe } from '../sending/movements.ts';
import { amendRecipients, readSummaries } from '../templates/template-store.ts';
import { accountKey } from '../templates/template.ts';
import { changesIn, keepCorrection } from './corrections.ts';

type Answer = EventData<typeof ach.answerReceived>;
type Kept = origination.TemplateRecipient;

interface Original {
  readonly sent: SentEntry;
  readonly payment: StoredPayment;
  readonly entry: StoredEntry;
}

/** The account is gone or wrong, or its holder has objected: nothing more may be sent as things are. */
const BARRING = new Set(
  'R02 R03 R04 R05 R07 R08 R10 R12 R13 R14 R15 R16 R20 R23 R28 R29'.split(' '),
);

/** A trace number comes round again, and a company's own files may repeat one. */
async function findOriginal(
  store: Store,
  { originalTrace }: Answer,
  received: NachaEntry,
  payments: Map<string, StoredPayment>,
): Promise<Original | undefined> {
  const candidates = await store.tx.query<SentEntry>(sql`
    select * from sent_entries where trace_number = ${originalTrace} order by payment desc limit 60`);
  for (const sent of candidates) {
    const payment = payments.get(sent.payment) ?? (await requirePayment(store, sent.payment));
    payments.set(payment.id, payment);
    const entry = payment.entries[sent.position - 1];
    if (entry?.accountNumber !== received.accountNumber) continue;
    if (sent.direction !== received.direction) continue;
    const isChange = received.batch.entryClass === 'COR';
    if (isChange || entry.amount === received.amountCents) return { sent, payment, entry };
  }
  return undefined;
}

async function amendTemplates(
  store: Store,
  { payment, entry }: Original,
  changes: Partial<Kept>,
): Promise<void> {
  const key = accountKey(entry);
  for (const { id } of await readSummaries(store.tx, sql`where company = ${payment.company}`)) {
    await amendRecipients(store, id, (each) =>
      accountKey(each) === key ? { ...each, ...changes } : each,
    );
  }
}

async function takeReturn(store: Store, answer: Answer, original: Original): Promise<boolean> {
  const { sent, payment, entry } = original;
  const { code, direction, amount, settlementDate: dueOn } = answer;
  if (sent.returned) return false;
  store.tx.send(sql`
    update sent_entries set returned = ${code} where payment = ${sent.payment} and position = ${sent.position}`);
  if (amount > 0n) {
    const description = describe(payment, 'returned', code, entry.name);
    const source = { fileId: answer.fileId, filePosition: answer.position, description };
    const money = { payment: payment.id, purpose: 'return', dueOn, direction, amount } as const;
    addMovements(store.tx, [{ ...money, ...payment.fundingAccount, ...source }]);
  }
  // A receiver may refuse a reversal, and still want their wages.
  const bars = payment.kind === 'prenote' || (payment.kind !== 'reversal' && BARRING.has(code));
  if (bars) await amendTemplates(store, original, { returned: code });
  return true;
}

async function takeChange(
  store: Store,
  received: NachaEntry,
  original: Original,
): Promise<boolean> {
  const { sent, payment, entry } = original;
  const notice = received.addenda.find((addenda) => addenda.kind === 'change');
  const changes = notice && changesIn(notice.code, notice.correctedData);
  // Only some payments may go to a loan, so staff must look at a change that names one.
  if (!changes || changes.accountType === 'loan') return false;
  store.tx.send(sql`
    update sent_entries set changed = ${notice.code}
    where payment = ${sent.payment} and position = ${sent.position}`);
  keepCorrection(store, payment.company, { was: accountKey(entry), changes });
  await amendTemplates(store, original, { ...changes, changed: notice.code });
  // Only the company can change its own files, so staff must pass this one on.
  return payment.kind !== 'pass_through';
}

export function followAnswers({ vault }: Platform): Consumer<unknown> {
  const reaction = onMany(ach.answerReceived, async (tx, events) => {
    const store = { tx, vault, context: systemContext(tx.creditUnionId) };
    const payments = new Map<string, StoredPayment>();
    takeTurn(tx);
    for (const { data: answer } of events) {
      const { kind, code } = answer;
      if (kind !== 'return' && kind !== 'change') continue;
      const { entry: received } = await entryAt(tx, vault, answer);
      const original = await findOriginal(store, answer, received, payments);
      if (!original) continue;
      const isDone =
        kind === 'return'
          ? await takeReturn(store, answer, original)
          : await takeChange(store, received, original);
      const { id: payment, company } = original.payment;
      const { position } = original.sent;
      // One that brings money stays open until the money has reached the account.
      if (isDone && answer.amount === 0n)
        closeFollowUp(tx, answer, `Applied to payment ${payment}`);
      if (isDone || kind === 'change')
        tx.emit(origination.entryAnswered, { payment, company, position, code });
    }
  });
  return { name: 'origination', reactions: [reaction] };
}
