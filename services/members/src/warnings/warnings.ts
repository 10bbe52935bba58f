import {
  addDays,
  lacking,
  members,
  unapproved,
  type Context,
  type MemberNumber,
  type PlainDate,
  type Refusal,
} from '@estes/contracts';
import type { Holder } from '../memberships/membership.ts';

const ADDRESS_CHANGED_DAYS = 90;
const NEW_MEMBER_DAYS = 180;

/** A warning that staff wrote. */
export type Note = members.Warning & { readonly id: string; readonly member: MemberNumber };

/** What staff must see before they serve a member, gravest first. */
export function warningsOf(
  { membership: { member, joinedOn, profile }, primary }: Holder,
  notes: readonly Note[],
  today: PlainDate,
): members.Warning[] {
  const { deathDate, addressChangedOn: movedOn } = primary;
  const { suspiciousActivity: level, chargedOff } = profile;
  const warnings: members.Warning[] = [];
  if (deathDate) warnings.push({ kind: 'deceased', text: `Died on ${deathDate}` });
  if (level !== 'none') {
    warnings.push({ kind: 'suspicious_activity', text: `Suspicious activity: ${level}` });
  }
  if (chargedOff) warnings.push({ kind: 'charged_off', text: 'Charged off' });
  for (const { member: whose, ...note } of notes) if (whose === member) warnings.push(note);
  if (movedOn) {
    const through = addDays(movedOn, ADDRESS_CHANGED_DAYS - 1);
    warnings.push({ kind: 'address_changed', text: `Address changed on ${movedOn}`, through });
  }
  const through = addDays(joinedOn, NEW_MEMBER_DAYS - 1);
  warnings.push({ kind: 'new_member', text: `New member since ${joinedOn}`, through });
  return warnings.filter((warning) => today <= (warning.through ?? today));
}

type Flags = Pick<members.Profile, 'chargedOff' | 'suspiciousActivity'>;

const rankOf = ({ suspiciousActivity }: Flags): number =>
  members.staffFlags.suspiciousActivity.options.indexOf(suspiciousActivity);

export const lowersWarning = (before: Flags, after: Flags): boolean =>
  (before.chargedOff && !after.chargedOff) || rankOf(after) < rankOf(before);

/** Whoever a warning is meant for must not be able to make it go away alone. */
export function refusalToClear(context: Context): Refusal | undefined {
  if (!context.employee || !lacking(context, 'warnings.clear')) return undefined;
  return unapproved(context, 'warning', 'This takes a warning off the member.');
}
