import type { conversion, deposits } from '@estes/contracts';
import { convertedCertificate } from '../certificates/converted.ts';
import { faultInInstructions } from '../certificates/instructions.ts';
import { isHigher } from '../certificates/interest.ts';
import { arrivalOf, placeOf } from './accounts.ts';
import { orSuspense } from './balances.ts';
import { fault, refused, type RowRule } from './rows.ts';

type Row = conversion.Row<typeof conversion.certificates>;

export function convertingCertificate(products: readonly deposits.Product[]): RowRule<Row> {
  return orSuspense((row, facts, occasion) => {
    const { postingDate: asOf } = facts.day;
    const { number, rate, issuedOn, maturesOn, accrued, months, openedOn = issuedOn } = row;
    if (issuedOn > asOf) return fault('issuedOn', `must not be after the business date, ${asOf}`);
    if (maturesOn <= issuedOn) return fault('maturesOn', 'must be after the issue date');
    // One that matures on the next day to be closed is still paid and renewed by that close.
    if (maturesOn < asOf && !occasion.isLoading) {
      return fault(
        'maturesOn',
        `is before ${asOf}; give the dates of the term that it renewed for`,
      );
    }
    if (isHigher(rate, '0') && isHigher('0.1', rate) && /\.\d{3}/.test(rate)) {
      return fault('rate', 'seems to be a fraction; write 4.25% as 4.25');
    }
    const place = placeOf({ ...row, openedOn }, products, facts, occasion);
    if (!('product' in place)) return place;
    const { account, product } = place;
    if (!product.certificate)
      return fault('product', 'is not a certificate; import it with accounts');

    const { frequency, interestTo, atMaturity, originalAmount = row.balance } = row;
    const term = months === undefined ? undefined : { length: months, unit: 'months' as const };
    const { certificate, earning } = convertedCertificate(
      product.certificate,
      {
        number,
        rate,
        issuedOn,
        maturesOn,
        originalAmount,
        term,
        frequency,
        interestTo,
        atMaturity,
      },
      { asOf, accrued, renewed: openedOn < issuedOn },
    );
    const issued = {
      ...account,
      terms: { ...account.terms, certificate },
      activity: { ...account.activity, earning },
    };
    const objection = occasion.isLoading ? undefined : faultInInstructions(facts, issued);
    if (objection) return refused(objection, interestTo ? 'interestTo' : 'atMaturity');
    return arrivalOf(issued, row, facts, occasion);
  });
}
