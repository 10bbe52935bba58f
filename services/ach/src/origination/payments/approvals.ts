/** The company's own say over a payment, before it reaches the credit union. */
import { origination } from '@estes/contracts';
import { handle, type Handler, type Platform } from '@estes/infra';
import { requireCompany } from '../companies/company-store.ts';
import { refuseOwnWork, requireUser } from '../companies/entitlements.ts';
import { change } from '../desk.ts';
import { releaseTimeOf } from './dates.ts';
import { endPayment } from './ending.ts';
import { requirePayment, writePayment } from './payment-store.ts';
import { requireStatus } from './payment.ts';
import { viewOf } from './view.ts';

export function approvalHandlers(platform: Platform): Handler[] {
  const { output } = origination.getPayment;
  return [
    handle(origination.decidePayment, ({ id, user, decision, reason: why }, context) =>
      change(platform, output, context, async (desk) => {
        const before = await requirePayment(desk, id);
        requireUser(await requireCompany(desk.tx, before.company), user, 'approves');
        requireStatus(before, 'approval_pending');
        refuseOwnWork({ user: before.initiatedBy, keyedBy: before.keyedBy }, { user, context });
        if (decision === 'decline') {
          const reason = `Declined by ${user}${why ? `: ${why}` : '.'}`;
          return viewOf(desk, await endPayment(desk, before, { status: 'declined', reason }));
        }
        const releaseAt = releaseTimeOf(before.date, desk);
        const after = { ...before, status: 'scheduled', approvedBy: user, releaseAt } as const;
        return viewOf(desk, writePayment(desk, { before, after }));
      }),
    ),

    handle(origination.cancelPayment, ({ id, user }, context) =>
      change(platform, output, context, async (desk) => {
        const before = await requirePayment(desk, id);
        // Any user may stop a payment, even while the company is suspended.
        requireUser(await requireCompany(desk.tx, before.company), user);
        requireStatus(before, 'approval_pending', 'scheduled');
        const reason = `Cancelled by ${user}.`;
        return viewOf(desk, await endPayment(desk, before, { status: 'cancelled', reason }));
      }),
    ),
  ];
}
