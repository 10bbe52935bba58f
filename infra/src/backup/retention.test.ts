import { addDays, weekday } from '@estes/contracts';
import { expired } from './retention.ts';

const backupsOf = (dates) => dates.map((date, at) => ({ date, takenAt: new Date(at) }));
const datesOf = (backups) => backups.map(({ date }) => date);

test('ten years of weekday closes, pruned nightly, leave 14 days, 18 month ends and 7 year ends', () => {
  let kept = [];
  for (let date = '2017-03-01'; date <= '2027-03-17'; date = addDays(date, 1)) {
    if (['saturday', 'sunday'].includes(weekday(date))) continue;
    kept.push({ date, takenAt: new Date(date) });
    const spent = expired(kept);
    kept = kept.filter((backup) => !spent.includes(backup));
  }

  const yearEnds = '2021-01-01 2022-01-03 2023-01-02 2024-01-01 2025-01-01';
  const monthEnds = `2025-10-01 2025-11-03 2025-12-01 2026-01-01 2026-02-02 2026-03-02 2026-04-01
    2026-05-01 2026-06-01 2026-07-01 2026-08-03 2026-09-01 2026-10-01 2026-11-02 2026-12-01
    2027-01-01 2027-02-01 2027-03-01`;
  const days = '04 05 08 09 10 11 12 15 16 17'.replace(/\d+/g, '2027-03-$&');
  expect(datesOf(kept)).toEqual(`${yearEnds} ${monthEnds} ${days}`.split(/\s+/));
});

test('a month end whose backup failed is stood for by the next that succeeded', () => {
  expect(datesOf(expired(backupsOf(['2027-02-04', '2027-02-05', '2027-03-20'])))).toEqual([
    '2027-02-05',
  ]);
});

test('after a restore to an earlier date, nothing is aged by the dates that were undone', () => {
  expect(
    expired(backupsOf(['2027-03-01', '2027-03-02', '2027-03-25', '2027-03-26', '2027-03-03'])),
  ).toEqual([]);
});
