import { formatMemberNumber, Refusal, type bureau } from '@estes/contracts';
import { HOUR_MS, later, MINUTE_MS } from '../durations.ts';
import { statusOf as statusOfEmployee, type Employee } from '../employees/employee.ts';
import type { Override } from '../generated/client.ts';

/** For a supervisor to come over. */
export const APPROVE_WITHIN_MS = 15 * MINUTE_MS;
const USE_WITHIN_MS = 5 * MINUTE_MS;
/** For a terminal that lost the answer to ask again. */
const REPEAT_WITHIN_MS = HOUR_MS;

export function statusOf(override: Override, now: Date): bureau.Override['status'] {
  const { requestedAt, approvedAt, usedAt } = override;
  if (usedAt) return 'used';
  if (approvedAt) return now < later(approvedAt, USE_WITHIN_MS) ? 'approved' : 'expired';
  return now < later(requestedAt, APPROVE_WITHIN_MS) ? 'requested' : 'expired';
}

const unusable = (detail: string): Refusal => new Refusal('override_unusable', detail);

const expired = (): Refusal =>
  unusable('The override has expired. Send the request without it, to ask for another.');

function refusalOfApprover(override: Override, approver: Employee): Refusal | undefined {
  const mayNot = (what: string): Refusal =>
    new Refusal('forbidden', `Teller ${approver.tellerNumber} may not approve ${what}.`);
  if (approver.tellerNumber === override.requester) return mayNot('a request of their own');
  if (approver.terminated) return mayNot('anything now');
  const ground = override.grounds.find((each) => !approver.approves.includes(each));
  if (ground) return mayNot(`on the ground ${ground}`);
  const own = approver.restrictedMembers.find((each) =>
    override.members.includes(each.memberNumber),
  );
  return own && mayNot(`for member ${formatMemberNumber(own.memberNumber)}`);
}

export function refusalToApprove(
  override: Override,
  approver: Employee,
  now: Date,
): Refusal | undefined {
  if (statusOfEmployee(approver, now) === 'password_expired') {
    const detail = `Teller ${approver.tellerNumber} must change their password first.`;
    return new Refusal('password_expired', detail);
  }
  if (statusOf(override, now) === 'expired') return expired();
  if (override.approver !== null && override.approver !== approver.tellerNumber) {
    return unusable(`Teller ${override.approver} has already approved this.`);
  }
  return refusalOfApprover(override, approver);
}

export interface Use {
  readonly fingerprint: string;
  /** A request without a key has no repeats. */
  readonly key: string | undefined;
  /** As they are now, since they may have lost the right meanwhile. */
  readonly approver: Employee;
}

export function refusalToUse(
  override: Override,
  { fingerprint, key, approver }: Use,
  now: Date,
): Refusal | undefined {
  if (fingerprint !== override.fingerprint) {
    return unusable('The override is for another request. Send exactly the one that was refused.');
  }
  if (override.usedAt) {
    if (key !== override.usedKey) return unusable('The override has been used.');
    if (now < later(override.usedAt, REPEAT_WITHIN_MS)) return undefined;
    return unusable('The override was used over an hour ago. Repeat the request without it.');
  }
  if (statusOf(override, now) === 'expired') return expired();
  if (key === override.refusedKey) {
    return unusable('That Idempotency-Key has its answer, the refusal. Send a new key.');
  }
  return refusalOfApprover(override, approver);
}
