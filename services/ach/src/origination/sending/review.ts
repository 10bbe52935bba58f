/** The credit union's decision. Approval fixes the file, its traces and its offsets in one commit. */
import { isOutage, lacking, nextBankingDay, origination, Refusal } from '@estes/contracts';
import type { PlainDate } from '@estes/contracts';
import { handle, sql, type Handler, type Platform } from '@estes/infra';
import { z } from 'zod';
import { writeNacha } from '../../nacha/index.ts';
import { takeFileHeader, takeTraceNumbers } from '../../outgoing/numbering.ts';
import { readSettings } from '../../settings/settings.ts';
import { correcting, readCorrections } from '../answers/corrections.ts';
import { requireCompany } from '../companies/company-store.ts';
import { refuseOwnWork, requireActive } from '../companies/entitlements.ts';
import { Funding } from '../companies/funding.ts';
import { screenEmployee } from '../companies/handlers.ts';
import { change, type Desk } from '../desk.ts';
import { endPayment } from '../payments/ending.ts';
import * as store from '../payments/payment-store.ts';
import { requireStatus } from '../payments/payment.ts';
import { followPrenotes } from '../payments/prenotes.ts';
import { lastDayToReverse } from '../payments/reversal.ts';
import { readView } from '../payments/view.ts';
import { finish } from './advance.ts';
import { batchDraftOf } from './batch.ts';
import { addMovements, offsetsOf } from './movements.ts';
import { reversingBatches } from './reversing-batches.ts';
import { screenRecipients } from './screening.ts';

const HITS_NAMED = 20;

/** One that has waited past its date goes on the next, if it can be dated again. */
async function settlementOf(desk: Desk, payment: store.StoredPayment): Promise<PlainDate> {
  if (payment.sameDay && payment.date === desk.today && desk.sameDayOpen) return payment.date;
  const soonest = nextBankingDay(desk.today);
  const date = payment.date > soonest ? payment.date : soonest;
  const tooLate = (why: string): Refusal =>
    new Refusal('effective_date_refused', `${why}. Decline the payment.`);
  if (payment.kind === 'pass_through' && date !== payment.date) {
    throw tooLate(`The file is dated ${payment.date}, and is sent unedited`);
  }
  if (!payment.reverses) return date;
  const last = lastDayToReverse((await store.requirePayment(desk, payment.reverses)).date);
  if (date > last) throw tooLate(`The reversal had to settle by ${last}`);
  const sent = await store.readSentEntries(desk.tx, payment.reverses);
  const back = sent.find(({ reversedBy, returned }) => reversedBy === payment.id && returned);
  if (!back) return date;
  const detail = `Entry ${back.position} has since been returned. Decline the reversal.`;
  throw new Refusal('not_reversible', detail);
}

function refuseHits({ hits, review }: origination.Screening): void {
  if (hits.length === 0 || review !== undefined) return;
  const faults = hits.slice(0, HITS_NAMED).map(({ name, matches: [match] }) => {
    return {
      field: 'recipients',
      message: `${name} may be entry ${match?.entry ?? ''}: ${match?.name ?? ''}`,
    };
  });
  const advice = 'Decline the payment or, if they are somebody else, say why in sanctionsReview.';
  throw new Refusal('sanctions_hit', `Recipients may be on the SDN list. ${advice}`, faults);
}

/** Writes the file that will be sent, unless the company wrote it, and gives its trace numbers. */
async function writeFile(
  { tx, vault, creditUnion, today, now }: Desk,
  company: origination.Company,
  payment: store.StoredPayment,
): Promise<string[]> {
  const { id, kind, batch, entries } = payment;
  const name = `originated-${today.replaceAll('-', '')}-${id.slice(-12)}.ach`;
  tx.send(sql`update payments set unsent_as = ${name} where id = ${id}`);
  if (kind === 'pass_through') return entries.map(({ own }) => own?.traceNumber ?? '');

  const [routingNumber = ''] = creditUnion.routingNumbers;
  const sequences = await takeTraceNumbers(tx, entries.length);
  const traceNumbers = sequences.map((sequence) => routingNumber.slice(0, 8) + sequence);
  const header = await takeFileHeader(
    tx,
    { ...creditUnion, settings: await readSettings(tx), today },
    now,
  );
  const sending = { company, routingNumber, traceNumbers };
  const batches = batch
    ? [batchDraftOf({ ...payment, batch }, sending)]
    : reversingBatches(payment, sending);
  const sealed = vault.seal(tx.creditUnionId, writeNacha({ ...header, batches }));
  tx.send(sql`update payments set sealed_file = ${sealed} where id = ${id}`);
  return traceNumbers;
}

async function approve(
  desk: Desk,
  before: store.StoredPayment,
  verdict: Pick<store.StoredPayment, 'reviewedBy' | 'screening'>,
): Promise<void> {
  const { tx } = desk;
  const company = await requireCompany(tx, before.company);
  requireActive(company);
  const date = await settlementOf(desk, before);
  const corrections = before.batch ? await readCorrections(desk, company.id) : [];
  const entries = before.entries.map(correcting(corrections));
  const sameDay = date === desk.today;
  const after = { ...before, ...verdict, status: 'processed', date, sameDay, entries } as const;
  store.writePayment(desk, { before, after });

  const traceNumbers = await writeFile(desk, company, after);
  const usual = after.batch?.direction === 'pay' ? 'credit' : 'debit';
  tx.insert(
    'sent_entries',
    entries.map(({ own }, at) => {
      const direction = own?.direction ?? usual;
      return { payment: after.id, position: at + 1, traceNumber: traceNumbers[at], direction };
    }),
  );
  addMovements(tx, offsetsOf(after, traceNumbers));
  await followPrenotes(desk, { ...after, entries: [...before.entries, ...entries] });
}

export function reviewHandler(platform: Platform): Handler {
  const { db, call, vault } = platform;
  return handle(origination.reviewPayment, async (asked, context) => {
    const { id, decision, reason: why, sanctionsReview: review } = asked;
    const forbidden = review !== undefined && lacking(context, 'sanctions.review');
    if (forbidden) throw forbidden;
    const seen = await db.read(context, (tx) => store.requirePayment({ tx, vault, context }, id));
    const { member } = seen.fundingAccount;
    await screenEmployee(platform, context, member);
    const funding = await Funding.of(call, context, member);
    // Against the list as it is now. While compliance is down, nothing is approved.
    const isApproving = decision === 'approve' && seen.status === 'released';
    const found = isApproving ? await screenRecipients(call, context, seen) : undefined;

    await change(platform, z.object({}), context, async (desk) => {
      const before = await store.requirePayment(desk, id);
      requireStatus(seen, 'released');
      requireStatus(before, 'released');
      const { employee, actor } = context;
      const reviewedBy = employee ? `teller:${employee.tellerNumber}` : actor;
      if (!found) {
        const reason = `Declined by the credit union${why ? `: ${why}` : '.'}`;
        await endPayment(desk, before, { status: 'declined', reason, reviewedBy });
        return {};
      }
      refuseOwnWork({ user: before.initiatedBy, keyedBy: before.keyedBy }, { context });
      funding.require(before.fundingAccount);
      const screening = found.hits.length > 0 ? { ...found, review } : found;
      refuseHits(screening);
      await approve(desk, before, { reviewedBy, screening });
      return {};
    });

    // The decision is stored, and the sweep finishes whatever an outage stops here.
    await finish(platform, context).catch((error: unknown) => {
      if (!isOutage(error)) throw error;
    });
    return db.read(context, (tx) => readView({ tx, vault, context }, id));
  });
}
