/** What must hold of a cover when it is chosen, and of the plans while it is in force. */
import {
  formatMemberNumber,
  loans,
  members,
  Refusal,
  type Context,
  type MemberNumber,
} from '@estes/contracts';
import { sql, type Call, type Platform, type Transaction } from '@estes/infra';
import { readBorrowers } from '../borrowers/borrower.ts';
import { readSettings } from '../settings/settings.ts';
import { planOf } from './cover.ts';

export const invalid = (why: string): Refusal => new Refusal('invalid_request', `${why}.`);

/** One that is retired may only be kept. */
export function requireSold(
  field: string,
  { code, present }: { code: number; present: number | undefined },
  settings: loans.Settings,
): loans.InsurancePlan {
  const plan = planOf(code, settings);
  if (!plan) throw invalid(`${field}: no insurance plan has code ${code}`);
  if (code !== present && plan.retiredCodes.includes(code)) {
    throw invalid(`${field}: ${code} has been retired`);
  }
  return plan;
}

const LIABLE: readonly members.NameRole[] = ['joint', 'co_maker', 'guarantor', 'open_end_joint'];

/** Those who may be insured for a loan, or with no suffix under the member's open-end plan. */
export async function readInsurable(
  call: Call,
  { member, suffix }: { member: MemberNumber; suffix?: number },
  context: Context,
): Promise<{ primary: members.PartyView | undefined; all: members.PartyView[] }> {
  const { items } = await call(members.listNames, { number: member }, context);
  const liable = items.filter(({ role, accountNumber: on }) => {
    const isOnIt = suffix === undefined || on.suffix === suffix || role === 'open_end_joint';
    return role === 'primary' || (isOnIt && LIABLE.includes(role));
  });
  const primary = liable.find(({ role }) => role === 'primary')?.party;
  return { primary, all: liable.map(({ party }) => party) };
}

export async function checkPlanCover(
  { db, call }: Pick<Platform, 'db' | 'call'>,
  member: MemberNumber,
  plan: loans.Borrower['openEndPlan'] | undefined,
  context: Context,
): Promise<void> {
  const { insurance: code, insuredPartyId } = plan ?? {};
  if (code) {
    await db.read(context, async (tx) => {
      const present = (await readBorrowers(tx, [member]))(member).openEndPlan?.insurance;
      requireSold('openEndPlan.insurance', { code, present }, await readSettings(tx));
    });
  }
  if (!insuredPartyId) return;
  const { all } = await readInsurable(call, { member }, context);
  if (all.some(({ id }) => id === insuredPartyId)) return;
  const whose = `member ${formatMemberNumber(member)}`;
  throw invalid(`openEndPlan.insuredPartyId: must be ${whose}, or a joint name or co-maker`);
}

export async function requireCodesKept(tx: Transaction, settings: loans.Settings): Promise<void> {
  const codes = settings.insurancePlans.flatMap(loans.codesOf).map(String);
  const orphan = await tx.first<{ code: string }>(sql`
    select code from (
      select file -> 'cover' ->> 'code' as code from loans where status = 'open'
      union select particulars -> 'openEndPlan' ->> 'insurance' from borrowers) used
    where code is not null and code <> all (${codes}::text[]) limit 1`);
  if (orphan) throw invalid(`insurancePlans: must keep code ${orphan.code}, which is in use`);
}
