/** A party is a person or an organization: one record, however many accounts name it. */
import { z } from 'zod';
import { command } from '../messages/command.ts';
import { plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import {
  acknowledgeDuplicate,
  address,
  clearable,
  email,
  optional,
  phone,
  sanctionsReview,
  taxId,
  typedDate,
} from './fields.ts';

export const entityType = z.enum([
  'association',
  'benefit',
  'cooperative_association',
  'corporation',
  'estate',
  'general',
  'government',
  'iolta',
  'llc',
  'lllp',
  'llp',
  'memorial',
  'non_profit',
  'organization',
  'partnership',
  'political_campaign',
  'pllc',
  'real_estate',
  'sole_proprietorship',
  'trust',
]);

const open = {
  firstName: text(60),
  middleName: text(60),
  lastName: text(60),
  organizationName: text(120).describe('In place of the names of a person'),
  entityType,
  taxIdType: z.enum(['ssn', 'ein', 'itin', 'non_resident_itin']),
  birthDate: typedDate,
  deathDate: typedDate,
  address: address.describe('The legal address'),
  mailingAddress: address,
  alternateAddress: address
    .extend({ from: typedDate, through: typedDate })
    .describe('Takes the mail between two dates'),
  email,
  textAddress: email,
  homePhone: phone,
  businessPhone: phone,
  cellPhone: phone,
  otherPhone: phone,
  identification: z.strictObject({
    kind: z.enum(['drivers_license', 'state_id', 'passport', 'military_id', 'other']),
    issuer: text(40).optional(),
    expiresOn: typedDate.optional(),
  }),
  identityVerifiedBy: z.enum(['document', 'consumer_report', 'public_record', 'reference']),
  employer: z.strictObject({ name: text(80), address: address.optional() }),
  lookupKey: text(40).describe('Anything else that staff would find the name by'),
  affiliateSharingOptOut: z.boolean(),
  nonAffiliateSharingOptOut: z.boolean(),
};

/** Stored sealed, and shown only by their last four characters. */
const sealed = { taxId, identificationNumber: text(30).min(5, 'must be at least 5 characters') };

export const particulars = z.object(optional(open));
export type Particulars = z.output<typeof particulars>;

export const newParty = z.object(optional({ ...open, ...sealed }));
export type NewParty = z.output<typeof newParty>;

/** A party that is on file, or the particulars of a new one. */
export const partyChoice = {
  ...newParty.shape,
  partyId: id.optional().describe('A party on file, in place of particulars'),
};

const partyChanges = z.object(clearable({ ...open, ...sealed }));
export type PartyChanges = z.output<typeof partyChanges>;

export const party = particulars.extend({
  id,
  kind: z.enum(['person', 'organization']),
  name: z.string(),
  taxIdLast4: z.string().optional(),
  identificationLast4: z.string().optional(),
  addressChangedOn: plainDate.optional(),
  emailChangedOn: plainDate.optional(),
});
export type PartyView = z.output<typeof party>;

export const updateParty = command('members.updateParty', {
  route: {
    at: 'PATCH ~/parties/{id}',
    summary: 'Change a person or an organization, on every account that names them',
    permission: 'names.maintain',
    refusals: ['party_not_found', 'duplicate_tax_id', 'sanctions_hit', 'party_blocked'],
  },
  input: { id, ...partyChanges.shape, acknowledgeDuplicate, sanctionsReview },
  output: party,
});
