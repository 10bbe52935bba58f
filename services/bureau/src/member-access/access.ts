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
  /** Whoever approved the request, perhaps before anything had shown whose accounts it touches. */
  readonly approver?: Pick<bureau.Employee, 'tellerNumber' | 'restrictedMembers'> | undefined;
}

/** An employee's own restrictions come first, since no override lifts them. */
export function refusalOfAccess(
  context: Context,
  { members, purpose }: Input<typeof bureau.screenMembers>,
  { restrictedMembers, employeeAccounts: [flagged], approver }: Facts,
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
  const own = approver?.restrictedMembers.find(({ memberNumber }) =>
    members.includes(memberNumber),
  );
  if (approver && own) {
    const member = formatMemberNumber(own.memberNumber);
    return new Refusal(
      'forbidden',
      `Teller ${approver.tellerNumber} may not approve for member ${member}.`,
    );
  }
  if (flagged === undefined || !lacking(context, 'employee_accounts.access')) return undefined;
  const why = `Member ${formatMemberNumber(flagged)} is an employee account.`;
  return unapproved(context, 'employee_account', why);
}
