/** What is recorded about a membership, as against the people who hold it. */
import { z } from 'zod';
import { memberNumber } from '../values/account-number.ts';
import { text } from '../values/text.ts';
import { address, distinct, optional, phone, typedDate } from './fields.ts';

export const feeExemptions = z
  .array(
    z.enum([
      'corporate',
      'designated',
      'dormancy',
      'mail_code',
      'mailed_check',
      'minimum_balance',
      'phone_transfer',
      'nsf_returned',
      'card_annual',
    ]),
  )
  .refine(distinct, 'must not repeat');

/** These always have a value. */
export const preferences = {
  internetBanking: z.enum(['yes', 'no', 'never']).describe('With mobile banking. Only yes admits.'),
  voice: z.boolean(),
  sharedBranch: z.boolean(),
  regulationD: z.boolean().describe('Transfers from savings are counted'),
  cardsWhenDelinquent: z.boolean(),
  positiveFile: z.enum(['include', 'exclude']),
  feeExemptions,
  entityAuthorization: z.boolean().describe('An organization may have officers'),
  headOfHousehold: z.boolean(),
  directDeposit: z.boolean(),
  legalAlien: z.boolean(),
  moneyServicesBusiness: z.boolean(),
  primaryPictureId: z.boolean(),
  secondaryPictureId: z.boolean(),
  taxReturnRequired: z.boolean(),
};

/** These always have a value too, which only staff are shown. */
export const staffFlags = {
  employeeAccount: z.boolean(),
  chargedOff: z.boolean(),
  suspiciousActivity: z.enum(['none', 'low', 'medium', 'high']),
};

export const descriptions = {
  heardAboutUs: text(40).describe("One of the credit union's choices"),
  heardAboutUsOther: text(25),
  eligibility: text(40).describe("One of the credit union's reasons"),
  memberClass: text(1),
  memberCode: text(3),
  customFields: z
    .array(z.strictObject({ title: text(40), value: text(2) }))
    .max(10)
    .refine((fields) => distinct(fields.map(({ title }) => title)), 'must not repeat a title'),
  contactName: text(80),
  contactPhone: phone,
  referredBy: memberNumber,
  formerNumber: z
    .string()
    .regex(/^\d[\d-]{0,19}$/, 'must be up to 20 digits and hyphens')
    .describe("The member's number on an earlier system, whatever its check digit"),
  checksOrderedOn: typedDate,
  taxReturnYear: z.int().min(1900).max(2199),
  secretQuestion: text(25),
  taxReporting: z
    .strictObject(
      optional({
        ...{ name: text(40), name2: text(40), line1: text(40), line2: text(40), city: text(20) },
        ...{ state: address.shape.state, postalCode: address.shape.postalCode },
      }),
    )
    .describe("Each takes the place of the primary's own on tax forms"),
};

/** Kept only as keyed hashes. They can be checked, and never read. */
export const secrets = {
  secretAnswer: text(25),
  mothersMaidenName: text(60),
  voicePin: z.string().regex(/^[1-9]\d{3}$/, 'must be four digits, and not begin with 0'),
};
export const secretKind = z.object(secrets).keyof();
export type SecretKind = z.output<typeof secretKind>;

export const profile = z.object({ ...preferences, ...staffFlags, ...optional(descriptions) });
export type Profile = z.output<typeof profile>;
