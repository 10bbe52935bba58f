import { accountOf, at, dayOf, gateOver, membershipOf, through } from '../gate/sheet.fixture.ts';
import { changingChoices } from '../overdraft/choices.ts';
import { updating } from './maintenance.ts';

const THEIRS = { member: 1002, suffix: 0 };
const DORMANT = { activity: { lastByMemberOn: '2020-01-02' } };

/** The ground of the override that a teller who may pay out 100.00 needs, if any. */
function groundFor(rule, { ours = {}, theirs = {}, grounds = [] } = {}) {
  const other = membershipOf([accountOf({ id: 'theirs', ...THEIRS, ...theirs })], { member: 1002 });
  const { sheet } = gateOver([ours], dayOf(), { others: [other] });
  const context = through('staff', {
    employee: { maxWithdrawalCents: '10000' },
    override: { grounds },
  });
  const decision = rule.decide(sheet, context);
  return decision.errors?.[0].message ?? decision.code;
}

const sweeping = (direction, partner) =>
  updating({ account: at(70), sweep: { direction, target: 0n, partner } });
const transfer = (amount, to = THEIRS) => ({ to, amount, day: 1 });
const sending = (...monthlyTransfers) => updating({ account: at(70), monthlyTransfers });
const covering = changingChoices({ number: 1001, sources: [{ account: THEIRS, consent: 'Form' }] });

test.each([
  ['a transfer within the limit', sending(transfer(100_00n)), {}, undefined],
  ['a transfer beyond it', sending(transfer(100_01n)), {}, 'over_limit'],
  ['the same, approved', sending(transfer(100_01n)), { grounds: ['over_limit'] }, undefined],
  ["a transfer to the member's own account", sending(transfer(100_01n, at(0))), {}, undefined],
  ['a transfer from a dormant account', sending(transfer(1n)), { ours: DORMANT }, 'dormant'],
  ['a sweep within the membership', sweeping('both', at(0)), {}, undefined],
  ['a sweep to another member', sweeping('out', THEIRS), {}, 'over_limit'],
  ['a sweep from a dormant partner', sweeping('in', THEIRS), { theirs: DORMANT }, 'dormant'],
  ["cover from another member's account", covering, {}, 'over_limit'],
  ['cover from a dormant one', covering, { theirs: DORMANT }, 'dormant'],
])('ordering %s', (_, rule, facts, ground) => {
  expect(groundFor(rule, facts)).toBe(ground);
});

test('an order that stands needs no new approval, and a copy of it does', () => {
  const large = transfer(500_00n);
  const ours = { terms: { monthlyTransfers: [{ ...large, postedOn: '2027-03-01' }] } };

  expect(groundFor(sending(transfer(1n), large), { ours })).toBeUndefined();
  expect(groundFor(sending(large, large), { ours })).toBe('over_limit');
});
