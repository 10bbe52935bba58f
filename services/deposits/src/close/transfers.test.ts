import { at, CLOSING, FRIDAY, gateOver, MONDAY, settingsWith } from '../gate/sheet.fixture.ts';
import { MONTHLY_TRANSFERS, SWEEPS } from './transfers.ts';

/** Runs a step of a close on the first of the accounts, and gives the lines of its report. */
function closing(step, accounts, { date = FRIDAY, next = MONDAY, settings = {}, ...member } = {}) {
  const day = { ...CLOSING, date, postingDate: next, settings: settingsWith(settings) };
  const { account, pass } = gateOver(accounts, day, member);
  const giver = () => account(accounts[0].suffix ?? 70);
  return step.tasksFor(giver().terms).map((task) =>
    pass({
      decide(facts, context) {
        const { effects, line } = task.decide(giver(), { facts, context, date, next });
        return { effects, answer: () => line };
      },
    }),
  );
}

const sweep = { direction: 'out', target: 0n, partner: at(2) };

test('a sweep leaves what is frozen on the day being closed', () => {
  const freeze = { amount: 30n, expiresOn: MONDAY };

  expect(
    closing(SWEEPS, [{ booked: 100n, terms: { sweep, freeze } }, { suffix: 2 }]),
  ).toMatchObject([{ amount: 70n }]);
});

test.each([
  ['account_not_eligible', { plan: 'hsa_single' }, {}],
  ['account_not_eligible', { kind: 'club' }, {}],
  ['channel_not_allowed', {}, { deceased: true }],
])('a sweep is %s with a partner of %j and a member of %j', (outcome, partner, terms) => {
  const accounts = [
    { booked: 100n, terms: { sweep } },
    { suffix: 2, ...partner },
  ];

  expect(closing(SWEEPS, accounts, { terms })).toEqual([{ amount: 0n, outcome }]);
});

test.each([
  [100n, 100n],
  [99n, 0n],
])('on its last day the reserve is spent by its own transfer: %s moves %s', (booked, amount) => {
  const monthlyTransfers = [{ to: at(2), amount: 100n, day: 15 }];
  const accounts = [
    { suffix: 0, booked, terms: { monthlyTransfers } },
    { suffix: 2, booked: 1n },
  ];
  const when = {
    date: '2027-03-15',
    next: '2027-03-16',
    settings: { reserve: { method: 'calendar' } },
  };

  expect(closing(MONTHLY_TRANSFERS, accounts, when)).toMatchObject([{ amount }]);
});
