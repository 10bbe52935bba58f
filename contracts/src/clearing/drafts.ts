/** Share drafts: the processor's format, MICR cross references, and the images of paid checks. */
import { z } from 'zod';
import { draftNumber } from '../deposits/stops.ts';
import { command } from '../messages/command.ts';
import { download, page, paging } from '../messages/shapes.ts';
import { accountNumber, memberNumber } from '../values/account-number.ts';
import { plainDate } from '../values/plain-date.ts';
import { id } from '../values/text.ts';

export const draftSettings = z.object({
  format: z.enum(['none', 'delimited', 'x9']).describe("The draft processor's"),
});
export type DraftSettings = z.output<typeof draftSettings>;

export const getDraftSettings = command('clearing.getDraftSettings', {
  route: {
    at: 'GET ~/draft-settings',
    summary: "Read the format of the draft processor's files",
    permission: 'files.read',
  },
  input: {},
  output: draftSettings,
});

export const setDraftSettings = command('clearing.setDraftSettings', {
  route: {
    at: 'PUT ~/draft-settings',
    summary: "Choose the format of the draft processor's files",
    permission: 'settings.manage',
  },
  input: draftSettings.shape,
  output: draftSettings,
});

/** What the processor said of a draft. */
export const draft = z.object({
  micrAccount: z.string(),
  draftNumber: draftNumber.nullable(),
  trace: z.string(),
  processorId: z.string().describe('In an X9 file, the routing number of its sender'),
  presentedOn: plainDate,
  images: z.array(z.enum(['front', 'back'])),
});
export type Draft = z.output<typeof draft>;

/** Printers and readers differ in their blanks, dashes and leading zeros. */
export const micrKey = (asSent: string): string =>
  asSent.replace(/[ -]/g, '').replace(/^0+(?=.)/, '');

export const micrAccount = z
  .string()
  .max(40)
  .overwrite(micrKey)
  .regex(/^\d{1,20}$/, 'must be up to 20 digits')
  .describe('The account number that is printed on the checks');

const micrReference = z.object({ micrAccount: z.string(), accountNumber });
export type MicrReference = z.output<typeof micrReference>;

export const setMicrReference = command('clearing.setMicrReference', {
  route: {
    at: 'PUT ~/accounts/{account}/micr-references/{micrAccount}',
    summary: 'Have the drafts and ACH entries that carry a number go to this account',
    permission: 'accounts.maintain',
    refusals: ['account_not_found', 'micr_account_taken'],
  },
  input: { account: accountNumber, micrAccount },
  output: micrReference,
});

export const removeMicrReference = command('clearing.removeMicrReference', {
  route: {
    at: 'DELETE ~/accounts/{account}/micr-references/{micrAccount}',
    summary: 'Remove a MICR cross reference',
    permission: 'accounts.maintain',
    refusals: ['micr_reference_not_found'],
  },
  input: { account: accountNumber, micrAccount },
  output: micrReference,
});

export const listMicrReferences = command('clearing.listMicrReferences', {
  route: {
    at: 'GET ~/micr-references',
    summary: 'List MICR cross references',
    permission: 'accounts.read',
  },
  input: { micrAccount: micrAccount.optional(), member: memberNumber.optional(), ...paging },
  output: page(micrReference),
});

/** Takes numbers as `micrKey` makes them, and gives those that have a reference. */
export const findMicrReferences = command('clearing.findMicrReferences', {
  input: { micrAccounts: z.array(z.string()).max(1000) },
  output: z.array(micrReference),
});

const side = z.enum(['front', 'back']);

export const getDraftImage = command('clearing.getDraftImage', {
  route: {
    at: 'GET ~/accounts/{account}/drafts/{id}/images/{side}',
    summary: "Download a side of the check behind a transaction, by the transaction's id",
    permission: 'accounts.read',
    downloadType: 'image/tiff',
    refusals: ['image_not_found'],
  },
  input: { account: accountNumber, id, side },
  output: download,
});

export const getItemImage = command('clearing.getItemImage', {
  route: {
    at: 'GET ~/files/{id}/items/{position}/images/{side}',
    summary: 'Download a side of a check in a balanced file, whether or not it found an account',
    permission: 'files.read',
    downloadType: 'image/tiff',
    refusals: ['file_not_found', 'image_not_found'],
  },
  input: { id, position: z.coerce.number<number>().int().min(1).max(999_999_999), side },
  output: download,
});
