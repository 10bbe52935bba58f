import { addMonths, dateParts, origination, Refusal } from '@estes/contracts';
import type { Fault, Input, PlainDate } from '@estes/contracts';
import { handle, sql, type Handler, type Platform } from '@estes/infra';
import { requireCompany } from '../companies/company-store.ts';
import { withUsual } from '../companies/entitlements.ts';
import { Funding } from '../companies/funding.ts';
import { change, refuseFaults, type Desk } from '../desk.ts';
import { batchFaults, recipientFaults } from '../recipients/types.ts';
import { atTemplate, withAttention } from '../templates/editing.ts';
import { entriesOf, requireStatus } from '../templates/template.ts';
import { firstDateFor, requireDate } from './dates.ts';
import { readSummaries } from './payment-store.ts';
import { batchOf, newPayment, start } from './payment.ts';
import { viewOf } from './view.ts';

const MONTHS_AHEAD = 12;
/** Nearer than this, two days of a month could fall on one banking day. */
const LEAST_DAYS_APART = 7;

function chooseDate(
  desk: Desk,
  company: origination.Company,
  asked: PlainDate | undefined,
): PlainDate {
  const date = asked ?? desk.earliest;
  const earliest = firstDateFor(company, desk, date);
  requireDate(date, { earliest, latest: addMonths(desk.today, MONTHS_AHEAD) });
  return date;
}

function repeatFaults(
  { frequency, secondDay, through }: origination.Repeat,
  date: PlainDate,
): Fault[] {
  if (through && through < date) {
    return [{ field: 'repeat.through', message: 'must not be before the first date' }];
  }
  const apart = Math.abs((secondDay ?? 0) - dateParts(date).day);
  const fits = secondDay !== undefined && Math.min(apart, 30 - apart) >= LEAST_DAYS_APART;
  if (frequency === 'semimonthly' ? fits : secondDay === undefined) return [];
  const message = "is for a semimonthly series, which needs it a week or more from the date's day";
  return [{ field: 'repeat.secondDay', message }];
}

function adjustmentFaults(
  template: origination.Template,
  adjustments: Input<typeof origination.payFromTemplate>['adjustments'],
): Fault[] {
  const unadjusted = new Map(template.recipients.map((each) => [each.id, each]));
  return adjustments.flatMap(({ recipient: id, ...changes }, at) => {
    const recipient = unadjusted.get(id.toLowerCase());
    unadjusted.delete(id.toLowerCase());
    const faults = recipient
      ? recipientFaults(template, { ...recipient, ...changes }, { kept: true })
      : [{ field: 'recipient', message: "must be one of the template's, each given once" }];
    return faults.map(({ field, message }) => ({ field: `adjustments.${at}.${field}`, message }));
  });
}

export function initiationHandlers(platform: Platform): Handler[] {
  const { db, call } = platform;
  const { output } = origination.getPayment;
  return [
    handle(origination.payFromTemplate, ({ id, user, repeat, adjustments, ...asked }, context) =>
      atTemplate(
        platform,
        { id, output, context },
        async (desk, { template, company, funding }) => {
          requireStatus(withAttention(template, funding), 'approved');
          const date = chooseDate(desk, company, asked.date);
          refuseFaults([
            ...adjustmentFaults(template, adjustments),
            ...(repeat ? repeatFaults(repeat, date) : []),
          ]);
          const [next] = repeat ? await readSummaries(desk.tx, sql`where series_of = ${id}`) : [];
          if (next)
            throw new Refusal('series_exists', `Cancel payment ${next.id} to end the series.`);

          const payment = newPayment(desk, {
            ...{ kind: 'payment', company: company.id, template: template.id, initiatedBy: user },
            ...{ batch: batchOf(template), fundingAccount: template.fundingAccount, date },
            series: repeat ? { ...repeat, firstDate: date, occurrence: 1, adjustments } : null,
            ...entriesOf(template.recipients, adjustments, desk.today),
          });
          return viewOf(desk, await start(desk, company, payment));
        },
      ),
    ),

    handle(origination.payOnce, async ({ id, user, recipients, ...asked }, context) => {
      const { memberNumber } = await db.read(context, (tx) => requireCompany(tx, id));
      const funding = await Funding.of(call, context, memberNumber);
      refuseFaults(batchFaults(asked, recipients, { kept: false }));
      return change(platform, output, context, async (desk) => {
        const company = await requireCompany(desk.tx, id);
        const { fundingAccount, ...terms } = withUsual(company, asked);
        const payment = newPayment(desk, {
          ...{ kind: 'payment', company: company.id, initiatedBy: user, fundingAccount },
          ...{ batch: batchOf(terms), date: chooseDate(desk, company, asked.date) },
          entries: recipients.filter(({ amount }) => amount > 0n),
        });
        const started = await start(desk, company, payment);
        funding.require(fundingAccount);
        return viewOf(desk, started);
      });
    }),
  ];
}
