import type { Fault, members } from '@estes/contracts';
import { kindOf } from '../parties/party.ts';
import { faultsOf, type Check } from '../records.ts';

/** A trust may be held in its own name or in its grantor's. */
export function typeFaults(type: members.MembershipType, primary: members.NewParty): Fault[] {
  const isOrganization = kindOf(primary) === 'organization';
  const wrong = type !== 'trust' && isOrganization !== (type === 'organization');
  const whose = isOrganization ? 'an organization' : 'a person';
  return faultsOf([[wrong, 'type', `cannot be ${type} for ${whose}`]]);
}

/** Each of the credit union's questions is answered once, and no other. */
export function questionnaireFaults(
  answers: readonly members.Answer[],
  questions: readonly string[],
): Fault[] {
  const answered = answers.map(({ question }) => question);
  return faultsOf([
    ...questions.map((question): Check => [
      !answered.includes(question),
      'dueDiligence',
      `must answer "${question}"`,
    ]),
    ...answered.map((question, at): Check => [
      !questions.includes(question) || answered.indexOf(question) < at,
      `dueDiligence.${at}.question`,
      "must be one of the credit union's questions, each given once",
    ]),
  ]);
}

/** What was typed for a pending member stands, unless the opening says otherwise. */
export function withPendingName<Choice extends members.NewParty & { partyId?: string | undefined }>(
  choice: Choice,
  pending: members.PendingMember | undefined,
): Choice {
  if (!pending || choice.partyId || choice.organizationName) return choice;
  const { organizationName, firstName, lastName } = pending;
  if (!organizationName) return { firstName, lastName, ...choice };
  return choice.lastName ? choice : { organizationName, ...choice };
}
