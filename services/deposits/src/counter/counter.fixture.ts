import { deposits } from '@estes/contracts';
import { FRIDAY, through } from '../gate/sheet.fixture.ts';
import { emptyTill } from '../tills/till.ts';
import { visiting } from '../visits/visit.ts';
import { Counter } from './counter.ts';

export const DRAWER = 'drawer-1-014';

export const TELLER = through('staff', {
  ...{ actor: 'employee:14', employee: { tellerNumber: '014', branch: 1 } },
  permissions: ['transactions.post', 'transactions.reverse'],
});

export const counterWith = (opening) => new Counter([{ ...emptyTill(DRAWER, FRIDAY), opening }]);

export const checkOf = (amount, fields = {}) => ({
  amount,
  kind: 'other',
  takenAt: 'counter',
  ...fields,
});

export const visitOf = (parts) =>
  visiting(
    { ...deposits.visit.parse({}), member: 1001, ...parts },
    { miscellaneous: [], sealedConductor: null },
  );

/** An entry of the worksheet, as it would be read back. */
export function recordedIn({ changes, counter }, id) {
  const entry = changes.entries.find((each) => each.id === id);
  const lines = entry.legs
    .filter(({ accountId }) => accountId)
    .map((leg) => ({ ...leg, account: { member: 1001, suffix: Number(leg.accountId.slice(8)) } }));
  return { entry, lines, slip: counter.records.find(({ slip }) => slip?.entryId === id)?.slip };
}
