import {
  clearing,
  deposits,
  members,
  money,
  plainDate,
  scheduling,
  type Cents,
  type PlainDate,
} from '@estes/contracts';
import type { ApiClient } from '../client/api-client.ts';
import { achFileName } from '../demo/ach-files.ts';
import type { DemoCreditUnion } from '../demo/credit-unions.ts';
import { peopleOf, type DemoMember, type Person } from '../demo/people.ts';
import type { Terminal } from './terminal.ts';

export interface Balances {
  readonly balance: Cents;
  readonly available: Cents;
}

/** What each member's checking should hold: its opening balance and all that was confirmed since. */
export class Tally {
  readonly #balances: Map<DemoMember, Cents>;

  constructor(opening: Iterable<[DemoMember, Cents]>) {
    this.#balances = new Map(opening);
  }

  of(member: DemoMember): Cents {
    return this.#balances.get(member) ?? 0n;
  }

  add(member: DemoMember, cents: Cents): void {
    this.#balances.set(member, this.of(member) + cents);
  }
}

/** What the scenes of a tour share. */
export interface Stage {
  readonly api: ApiClient;
  readonly terminal: Terminal;
  readonly creditUnion: DemoCreditUnion;
  readonly date: PlainDate;
  readonly members: readonly DemoMember[];
  readonly tally: Tally;
}

export async function balancesOf(api: ApiClient, { checking }: DemoMember): Promise<Balances> {
  const { balance, available } = await api.send(deposits.getAccount, { account: checking });
  return { balance: money.parse(balance), available: money.parse(available) };
}

/** By tax id, since a reader may have added members of their own, or renamed these. */
async function findMember(api: ApiClient, person: Person): Promise<DemoMember> {
  const { taxId, firstName, lastName } = person.particulars;
  const [found] = (await api.send(members.listMembers, { search: taxId })).items;
  const held = found && (await api.send(deposits.listAccounts, { number: found.memberNumber }));
  const [savings, checking] = ['savings', 'checking'].map(
    (wanted) => held?.items.find(({ kind }) => kind === wanted)?.accountNumber,
  );
  if (found && savings && checking) {
    return { ...person, memberNumber: found.memberNumber, savings, checking };
  }
  throw new Error(`The demo no longer has ${firstName} ${lastName} with savings and checking.`);
}

/** Closes a day whose tour or close was cut short, so that this one starts on a clean date. */
export async function finishInterruptedDay(api: ApiClient): Promise<string | undefined> {
  const { date, postingDate } = await api.send(deposits.getBusinessDay, {});
  const payroll = achFileName('payroll', plainDate.parse(date));
  const { items: files } = await api.send(clearing.listFiles, {});
  if (postingDate === date && !files.some(({ name }) => name === payroll)) return undefined;
  await api.send(scheduling.closeDay, { through: date });
  return date;
}

export async function setStage(
  place: Pick<Stage, 'api' | 'terminal' | 'creditUnion'>,
): Promise<Stage> {
  const { api, creditUnion } = place;
  const { date } = await api.send(deposits.getBusinessDay, {});
  const cast = await Promise.all(peopleOf(creditUnion).map((person) => findMember(api, person)));
  const opening = cast.map(async (member): Promise<[DemoMember, Cents]> => {
    return [member, (await balancesOf(api, member)).balance];
  });
  const tally = new Tally(await Promise.all(opening));
  return { ...place, date: plainDate.parse(date), members: cast, tally };
}

/** More than a member can spend in one tour. */
const ENOUGH_CENTS = 800_00n;

/** The members whose cards should be approved, whatever a reader has done to the others. */
export async function membersInFunds(stage: Stage): Promise<[DemoMember, ...DemoMember[]]> {
  const funds = await Promise.all(stage.members.map((member) => balancesOf(stage.api, member)));
  const [first, ...others] = stage.members.filter(
    (_, at) => (funds[at]?.available ?? 0n) >= ENOUGH_CENTS,
  );
  if (first) return [first, ...others];
  throw new Error('No member of the demo has enough in checking to use a card.');
}
