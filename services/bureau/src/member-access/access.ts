import {
  formatMemberNumber,
  lacking,
  Refusal,
  unapproved,
  type bureau,
  type Context,
  type Input,
  type MemberNumber,
} from '@estes/contracts';

interface Facts {
  readonly restrictedMembers: bureau.RestrictedMembers;
  /** Those of the members in question that are flagged. */
  readonly employeeAccounts: readonly MemberNumber[];
}

/** An employee's own restrictions come first, since no override lifts them. */
export function refusalOfAccess(
  context: Context,
  { members, purpose }: Input<typeof bureau.screenMembers>,
  { restrictedMembers, employeeAccounts: [flagged] }: Facts,
): Refusal | undefined {
  const barred = restrictedMembers.find(
    ({ memberNumber, access }) =>
      members.includes(memberNumber) && (access === 'none' || purpose === 'change'),
  );
  if (barred) {
    const may = barred.access === 'none' ? 'have no access to' : 'may only look at';
    const detail = `You ${may} member ${formatMemberNumber(barred.memberNumber)}. Ask a colleague.`;
    return new Refusal('member_restricted', detail);
  }
  if (flagged === undefined || !lacking(context, 'employee_accounts.access')) return undefined;
  const why = `Member ${formatMemberNumber(flagged)} is an employee account.`;
  return unapproved(context, 'employee_account', why);
}
