import { cards, deposits, members } from '@estes/contracts';
import type { Clerk } from './clerk.ts';
import type { DemoMember, Person } from './people.ts';

/** Far off, since each tour moves the date on. */
const CARD_EXPIRY = '4912';

type Joined = Omit<DemoMember, 'checking'>;

async function openChecking(clerk: Clerk, joined: Joined): Promise<DemoMember> {
  const { accountNumber } = await clerk.send(deposits.openAccount, {
    number: joined.memberNumber,
    product: 'checking',
  });
  const card = { number: joined.cardNumber, expiry: CARD_EXPIRY, accountNumber };
  await clerk.send(cards.issueCard, card);
  return { ...joined, checking: accountNumber };
}

/** Gives each person savings, checking and a card. */
export async function openMemberships(
  clerk: Clerk,
  people: readonly Person[],
): Promise<DemoMember[]> {
  const joined: Joined[] = [];
  // One at a time, so that a person has the same member number in every demo.
  for (const person of people) {
    const opened = await clerk.on(person.serial).send(members.openMembership, person.particulars);
    joined.push({ ...person, memberNumber: opened.memberNumber, savings: opened.primaryShare });
  }
  return Promise.all(joined.map((member) => openChecking(clerk.on(member.serial), member)));
}
