import { addDays, type Cents, type deposits, type PlainDate } from '@estes/contracts';
import { earningFrom, type Earning } from './interest.ts';
import { interestDateAfter, maturityOf } from './schedule.ts';

export const USUAL_INSTRUCTIONS: deposits.CertificateInstructions = {
  ...{ interestTo: 'certificate', interestAccount: null, atMaturity: 'renew' },
};

type Given = Pick<deposits.CertificateTerms, 'number' | 'issuedOn' | 'originalAmount'> &
  Partial<Omit<deposits.CertificateTerms, 'nextInterestOn' | 'graceEndsOn'>>;

/**
 * A certificate that another system issued: its account's `terms.certificate` and
 * `activity.earning`. What is not given is as the product's profile has it. It earns here from
 * `asOf`, which must be the effective date of its opening balance, and `accrued` is what it had
 * earned before then and not been paid.
 */
export function convertedCertificate(
  profile: deposits.CertificateProfile,
  given: Given,
  { asOf, accrued, renewed = false }: { asOf: PlainDate; accrued: Cents; renewed?: boolean },
): { certificate: deposits.CertificateTerms; earning: Earning } {
  const stated = Object.entries<unknown>(given).filter(([, value]) => value !== undefined);
  const terms = {
    ...{ ...profile, ...USUAL_INSTRUCTIONS, bumpedOn: null },
    ...(Object.fromEntries(stated) as Given),
  };
  const maturesOn = terms.maturesOn ?? maturityOf(terms.issuedOn, terms.term);
  const lastOfGrace = addDays(terms.issuedOn, terms.graceDays);
  const certificate = {
    ...{ ...terms, maturesOn },
    nextInterestOn: interestDateAfter(asOf, { ...terms, maturesOn }),
    graceEndsOn: renewed && lastOfGrace >= asOf ? lastOfGrace : null,
  };
  return { certificate, earning: earningFrom(asOf, String(accrued)) };
}
