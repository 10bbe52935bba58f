import { loans, sparse, type PlainDate } from '@estes/contracts';
import { sql, type Transaction } from '@estes/infra';

const labels = (...names: (string | undefined)[]): loans.Settings['securityCodes'] =>
  names.flatMap((name, at) => (name ? { code: at + 1, name } : []));

const SPECIAL = { paydayAlternative: '28', military: '36', activeDuty: '6' };

/** Nothing is charged, or taken from a share that was not offered, until the credit union asks. */
export const DEFAULT_SETTINGS: loans.Settings = {
  // The NCUA's board renews the 18% for a time. Without it, 12 USC 1757(5)(A)(vi) allows 15%.
  ceilings: [
    { from: '1987-05-15' as PlainDate, general: '18', ...SPECIAL },
    { from: '2027-09-11' as PlainDate, general: '15', ...SPECIAL },
  ],
  ...{ lateFeePlans: [], indexes: [], ratePlans: [], riskBasedLending: false, scoreBands: [] },
  ...{ transfersOn: 'due_dates', delinquentTransfersOn: 'never', delinquentTransfersAfterDays: 1 },
  ...{ nonAccrualAfterDays: 90, closedEndChargeOffDays: 120, openEndChargeOffDays: 180 },
  ...{ insurancePlans: [], premiumsPostTo: 'main_office' },
  ...{ premiumsOn: 'never', premiumsWithInterestOn: 'never', debtProtectionOn: 'never' },
  ...{ escrowPayees: [], escrowAtClose: true, escrowLeadDays: 10, escrowRefundAfterDays: 10 },
  ...{ escrowShortageMonths: 12, escrowAsksSmallShortages: false },
  escrowWording: {
    tax: 'Your escrow account holds less than your property tax bill.',
    insurance: 'Your escrow account holds less than your insurance premium.',
  },
  securityCodes: labels(
    ...['Unsecured', 'Fully share-secured', 'Partly share-secured', 'New auto', 'Used auto'],
    ...['Recreational vehicle', 'Boat', 'Furniture', 'Miscellaneous', 'FHA Title I'],
    ...['First mortgage', 'Other mortgage', 'Student', 'Farm equipment', undefined, 'Other'],
  ),
  purposeCodes: labels(
    ...['Vehicle', 'Home purchase', 'Home improvement', 'Debt consolidation', 'Education'],
    ...['Medical', 'Household goods', 'Vacation', 'Taxes', 'Business', 'Personal expenses'],
    'Other',
  ),
};

export const SETTINGS = sparse(loans.settings, DEFAULT_SETTINGS);

export async function readSettings(tx: Transaction): Promise<loans.Settings> {
  const row = await tx.first<{ settings: object }>(sql`select settings from settings`);
  return SETTINGS.read(row?.settings ?? {});
}
