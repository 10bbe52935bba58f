/** A template's recipients, and what the network has said of their accounts. */
import { Refusal, type origination, type PlainDate } from '@estes/contracts';

type Kept = origination.TemplateRecipient;
export type BankAccount = Pick<Kept, 'routingNumber' | 'accountNumber' | 'accountType'>;

export const accountKey = ({ routingNumber, accountNumber, accountType }: BankAccount): string =>
  `${routingNumber} ${accountNumber.toUpperCase()} ${accountType}`;

export function particularsOf(recipient: origination.Recipient): origination.Recipient {
  const { name, identification, routingNumber, accountNumber, accountType } = recipient;
  const { amount, addenda } = recipient;
  return { name, identification, routingNumber, accountNumber, accountType, amount, addenda };
}

/** A prenote's wait and a return's bar belong to the account, so an edit does not shake them off. */
export function revisedRecipients(
  before: readonly Kept[],
  given: readonly origination.GivenRecipient[],
  newId: () => string,
): Kept[] {
  const known = new Map<string, Kept[]>();
  for (const each of before) {
    const sharing = known.get(accountKey(each));
    if (sharing) sharing.push(each);
    else known.set(accountKey(each), [each]);
  }
  const taken = new Map<string, number>();
  return given.map((recipient) => {
    const key = accountKey(recipient);
    const [sharing = [], count = 0] = [known.get(key), taken.get(key)];
    taken.set(key, count + 1);
    const { prenote, usableOn, returned, changed } = sharing[count] ?? sharing[0] ?? {};
    const isWanted = recipient.prenote ?? prenote === 'wanted';
    return {
      id: sharing[count]?.id ?? newId(),
      ...particularsOf(recipient),
      prenote: prenote && prenote !== 'wanted' ? prenote : isWanted ? 'wanted' : undefined,
      returned: recipient.reauthorized ? undefined : returned,
      ...{ usableOn, changed },
    };
  });
}

const isUsable = ({ prenote, usableOn, returned }: Kept, today: PlainDate): boolean =>
  !returned && (!prenote || (prenote === 'sent' && usableOn !== undefined && usableOn <= today));

/** The entries of a payment that starts today, and how many recipients must be left out of it. */
export function entriesOf(
  recipients: readonly Kept[],
  adjustments: readonly origination.Adjustment[],
  today: PlainDate,
): { entries: origination.Recipient[]; leftOut: number } {
  const adjusted = new Map(adjustments.map((each) => [each.recipient.toLowerCase(), each]));
  const owed = recipients
    .map((recipient) => {
      const { amount = recipient.amount, addenda = recipient.addenda } =
        adjusted.get(recipient.id) ?? {};
      return { ...recipient, amount, addenda };
    })
    .filter(({ amount }) => amount > 0n);
  const entries = owed.filter((recipient) => isUsable(recipient, today)).map(particularsOf);
  return { entries, leftOut: owed.length - entries.length };
}

export function requireStatus(
  { name, status, attention }: origination.TemplateSummary,
  ...allowed: origination.TemplateSummary['status'][]
): void {
  if (allowed.includes(status)) return;
  const states = {
    approval_pending: 'is waiting for approval.',
    approved: 'has been approved already.',
    needs_attention: `needs attention. ${attention ?? ''}`,
  };
  throw new Refusal('wrong_template_status', `The template ${name} ${states[status]}`);
}
