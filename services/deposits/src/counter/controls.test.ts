import { closing } from '../accounts/closing.ts';
import { accountOf, at, dayOf, gateOver, settingsWith, through } from '../gate/sheet.fixture.ts';
import { refusalOfDate } from './controls.ts';

const on = (date, fields = {}) => dayOf({ date, postingDate: date, ...fields });
const SUPERVISOR = through('staff', { permissions: ['transactions.backdate'] });

test.each`
  today           | effectiveDate   | fault
  ${'2027-06-30'} | ${'2027-05-01'} | ${undefined}
  ${'2027-06-30'} | ${'2027-04-30'} | ${'over 60 days ago'}
  ${'2027-06-30'} | ${'2027-07-01'} | ${'after today'}
  ${'2027-01-04'} | ${'2027-01-01'} | ${undefined}
  ${'2027-01-04'} | ${'2026-12-31'} | ${'earlier tax year'}
  ${'2020-01-06'} | ${'2020-01-02'} | ${undefined}
  ${'2020-01-06'} | ${'2020-01-01'} | ${'was opened'}
`('on $today, $effectiveDate meets: $fault', ({ today, effectiveDate, fault }) => {
  const { sheet } = gateOver([], on(today));

  const refusal = refusalOfDate(sheet, SUPERVISOR, { effectiveDate, accounts: [accountOf()] });

  expect(refusal?.message).toEqual(fault && expect.stringContaining(fault));
});

test.each([
  ['2013-01-10', '2013-05-24'],
  ['2013-08-01', '2013-08-01'],
])(
  'a closing of 2013-12-13, effective 2013-05-24, takes dormancy from %s to %s',
  (before, after) => {
    const day = on('2013-12-13', { settings: settingsWith({ counter: { backdatingDays: 365 } }) });
    const activity = { lastOn: before, lastByMemberOn: before };
    const { pass } = gateOver([{ booked: 5_00n, openedOn: '2010-01-04', activity }], day);

    const closed = pass(
      closing({ account: at(70), reason: 'Test', effectiveDate: '2013-05-24' }),
      SUPERVISOR,
    );

    expect(closed).toMatchObject({ lastMemberActivityOn: after, closedOn: '2013-12-13' });
  },
);
