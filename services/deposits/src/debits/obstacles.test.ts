import {
  dayOf,
  FRIDAY,
  gateOver,
  settingsWith,
  through,
  lateLoanOf,
} from '../gate/sheet.fixture.ts';
import { obstacleTo } from './obstacles.ts';

const controls = { delinquentAfterDays: 10, monthlyTransferLimit: 6 };
const DAY = dayOf({ settings: settingsWith({ controls }) });
const late = (days, creditCard = false) => lateLoanOf(days, { suffix: creditCard ? 40 : 5 });

/** Gives the refusal's code, or the ground of the override that it asks for. */
function obstacle({
  account = {},
  primary = {},
  member = {},
  channel = 'staff',
  context,
  ...attempt
}) {
  const gate = gateOver(
    [
      { suffix: 2, ...account },
      { suffix: 0, ...primary },
    ],
    DAY,
    member,
  );
  const whole = { account: gate.account(2), amount: 100n, code: 202, ...attempt };
  const refusal = obstacleTo(gate.sheet, through(channel, context), whole);
  return refusal?.errors?.[0].message ?? refusal?.code;
}

test('each obstacle is the answer only once those before it are gone', () => {
  const all = {
    primary: { status: 'closed' },
    account: {
      ...{ status: 'closed', terms: { lock: 'withdrawals' }, kind: 'certificate' },
      activity: { lastByMemberOn: '2025-03-04', transfers: { month: '2027-03', count: 6 } },
    },
    member: { loans: [late(12)] },
    context: { employee: { maxWithdrawalCents: '99' }, override: { grounds: [] } },
  };
  const approve = (ground) => () => all.context.override.grounds.push(ground);
  const cures = {
    no_primary_share: () => (all.primary.status = 'open'),
    account_closed: () => (all.account.status = 'open'),
    account_locked: () => (all.account.terms.lock = 'none'),
    channel_not_allowed: () => (all.account.kind = 'savings'),
    dormant: approve('dormant'),
    delinquent: approve('delinquent'),
    regulation_d: approve('regulation_d'),
    over_limit: approve('over_limit'),
  };

  for (const [expected, cure] of Object.entries(cures)) {
    expect(obstacle(all)).toBe(expected);
    cure();
  }
  expect(obstacle(all)).toBeUndefined();
});

test.each`
  lock              | channel     | code   | locked
  ${'all_postings'} | ${'ach'}    | ${188} | ${true}
  ${'all_postings'} | ${'staff'}  | ${101} | ${true}
  ${'withdrawals'}  | ${'staff'}  | ${201} | ${true}
  ${'withdrawals'}  | ${'card'}   | ${282} | ${true}
  ${'withdrawals'}  | ${'staff'}  | ${101} | ${false}
  ${'withdrawals'}  | ${'ach'}    | ${288} | ${false}
  ${'withdrawals'}  | ${'system'} | ${233} | ${false}
`('a lock on $lock against a $code by $channel: $locked', ({ lock, locked, ...attempt }) => {
  expect(obstacle({ account: { terms: { lock } }, ...attempt })).toBe(
    locked ? 'account_locked' : undefined,
  );
});

test('an account that pays no drafts does everything else', () => {
  const account = { terms: { paysDrafts: false } };

  expect([280, 288].map((code) => obstacle({ account, code, channel: 'ach' }))).toEqual([
    'account_locked',
    undefined,
  ]);
});

test.each`
  selfServiceTransfers | terms                                    | out      | into
  ${'allowed'}         | ${{ selfService: true }}                 | ${true}  | ${true}
  ${'from_only'}       | ${{ selfService: true }}                 | ${true}  | ${false}
  ${'to_only'}         | ${{ selfService: true }}                 | ${false} | ${true}
  ${'not_allowed'}     | ${{ selfService: true }}                 | ${false} | ${false}
  ${'allowed'}         | ${{ selfService: false }}                | ${false} | ${true}
  ${'allowed'}         | ${{ selfService: true, deceased: true }} | ${false} | ${true}
`(
  'self-service with $selfServiceTransfers and $terms',
  ({ selfServiceTransfers, terms, out, into }) => {
    const attempt = {
      account: { terms: { selfServiceTransfers } },
      member: { terms },
      channel: 'self_service',
    };

    expect([287, 187].map((code) => !obstacle({ ...attempt, code }))).toEqual([out, into]);
  },
);

test.each`
  because                      | attempt                                                                                     | blocked
  ${'at the set days'}         | ${{ member: { loans: [late(10)] } }}                                                        | ${true}
  ${'a day short'}             | ${{ member: { loans: [late(9)] } }}                                                         | ${false}
  ${'a credit card'}           | ${{ member: { loans: [late(90, true)] } }}                                                  | ${false}
  ${'a deposit'}               | ${{ member: { loans: [late(12)] }, code: 101 }}                                             | ${false}
  ${'a file'}                  | ${{ member: { loans: [late(12)] }, channel: 'ach' }}                                        | ${false}
  ${'a card'}                  | ${{ member: { loans: [late(12)] }, channel: 'card' }}                                       | ${true}
  ${"an exempt member's card"} | ${{ member: { loans: [late(12)], terms: { cardsWhenDelinquent: true } }, channel: 'card' }} | ${false}
`('a late loan and $because: $blocked', ({ attempt, blocked }) => {
  expect(obstacle(attempt)).toBe(blocked ? 'delinquent' : undefined);
});

test('dormancy begins the day after its months are up, and holds back no file', () => {
  const since = (lastByMemberOn, channel) =>
    obstacle({ account: { activity: { lastByMemberOn } }, channel });

  expect(since('2025-03-05', 'staff')).toBeUndefined();
  expect(since('2025-03-04', 'staff')).toBe('dormant');
  expect(since('2025-03-04', 'ach')).toBeUndefined();
});

test.each`
  code   | channel           | changes                                                        | answer
  ${288} | ${'ach'}          | ${{}}                                                          | ${'transfer_limit_reached'}
  ${287} | ${'self_service'} | ${{}}                                                          | ${'transfer_limit_reached'}
  ${287} | ${'card'}         | ${{}}                                                          | ${undefined}
  ${201} | ${'staff'}        | ${{}}                                                          | ${undefined}
  ${288} | ${'ach'}          | ${{ kind: 'checking' }}                                        | ${undefined}
  ${288} | ${'ach'}          | ${{ plan: 'hsa_family' }}                                      | ${undefined}
  ${288} | ${'ach'}          | ${{ activity: { transfers: { month: '2027-02', count: 9 } } }} | ${undefined}
`(
  'after six limited transfers, a $code by $channel with $changes gets $answer',
  ({ changes, answer, ...attempt }) => {
    const account = { activity: { transfers: { month: '2027-03', count: 6 } }, ...changes };

    expect(obstacle({ account, member: { terms: { selfService: true } }, ...attempt })).toBe(
      answer,
    );
  },
);

const DRAFT = { kind: 'draft', direction: 'debit', draftNumber: 105, amount: 50n };
const ACH = { kind: 'ach', direction: 'debit', originatorId: '12345abc', amount: 50n };

test.each([
  [{ kind: 'draft', firstNumber: 101, lastNumber: 105 }, DRAFT, true],
  [{ kind: 'draft', firstNumber: 101, lastNumber: 104 }, DRAFT, false],
  [{ kind: 'draft', firstNumber: 105, lastNumber: 105, leastAmount: 51n }, DRAFT, false],
  [{ kind: 'draft', leastAmount: 50n, greatestAmount: 50n }, DRAFT, true],
  [{ kind: 'draft', expiresOn: FRIDAY }, DRAFT, false],
  [{ kind: 'draft' }, ACH, false],
  [{ kind: 'ach', originatorId: '12345ABC' }, ACH, true],
  [{ kind: 'ach', originatorId: '1234' }, ACH, false],
  [{ kind: 'ach', direction: 'credits' }, ACH, false],
  [{ kind: 'ach', direction: 'both' }, { ...ACH, direction: 'credit' }, true],
])('stop %#', (stop, item, stopped) => {
  const account = { stops: [{ direction: 'debits', expiresOn: null, ...stop }] };

  expect(obstacle({ account, item, channel: 'ach', code: 288 })).toBe(
    stopped ? 'payment_stopped' : undefined,
  );
});

test("the close's own items meet the stops and the transfer count of the day being closed", () => {
  const stops = [{ kind: 'ach', direction: 'debits', expiresOn: FRIDAY }];
  const activity = { transfers: { month: '2027-02', count: 6 } };
  const attempt = { item: ACH, channel: 'ach', code: 288, closing: '2027-02-26' };

  expect(obstacle({ account: { stops }, ...attempt })).toBe('payment_stopped');
  expect(obstacle({ account: { activity }, ...attempt })).toBe('transfer_limit_reached');
});

test.each`
  channel     | code   | refused
  ${'ach'}    | ${288} | ${true}
  ${'ach'}    | ${216} | ${true}
  ${'system'} | ${233} | ${true}
  ${'ach'}    | ${188} | ${false}
  ${'staff'}  | ${201} | ${false}
`('after a death, a $code by $channel is refused: $refused', ({ refused, ...attempt }) => {
  expect(obstacle({ member: { terms: { deceased: true } }, ...attempt })).toBe(
    refused ? 'channel_not_allowed' : undefined,
  );
});

test.each`
  terms                    | member  | sent
  ${{ selfService: true }} | ${1001} | ${true}
  ${{ selfService: true }} | ${6}    | ${true}
  ${{ selfService: true }} | ${7}    | ${false}
  ${{ voice: true }}       | ${5}    | ${true}
  ${{ voice: true }}       | ${6}    | ${false}
`(
  'with six recipients and $terms, member $member can be paid: $sent',
  ({ terms, member, sent }) => {
    const choices = { transferRecipients: [1, 2, 3, 4, 5, 6] };
    const attempt = { member: { terms, choices }, code: 287, payees: [{ member }] };

    expect(obstacle({ ...attempt, channel: 'self_service' })).toBe(
      sent ? undefined : 'channel_not_allowed',
    );
    expect(obstacle(attempt)).toBeUndefined();
  },
);

test('one loan 12 days late holds back all five accounts', () => {
  const suffixes = [0, 1, 2, 70, 71];
  const { sheet, account } = gateOver(
    suffixes.map((suffix) => ({ suffix })),
    DAY,
    { loans: [late(0), late(12)] },
  );

  for (const suffix of suffixes) {
    const attempt = { account: account(suffix), amount: 1n, code: 201 };
    expect(obstacleTo(sheet, through('staff'), attempt).errors).toMatchObject([
      { message: 'delinquent' },
    ]);
  }
});
