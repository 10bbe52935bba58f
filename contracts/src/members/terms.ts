import { z } from 'zod';
import { event } from '../messages/event.ts';
import { memberNumber } from '../values/account-number.ts';

/** As much of a membership as a decision about its money depends on. */
export const terms = z.object({
  /** The member's own, wherever they transact. */
  branch: z.int(),
  /** Internet and mobile banking admit the member. */
  selfService: z.boolean(),
  voice: z.boolean(),
  sharedBranch: z.boolean(),
  /** The primary owner has died, and only staff may move the funds. */
  deceased: z.boolean(),
  regulationD: z.boolean(),
  cardsWhenDelinquent: z.boolean(),
  /** One character, which the credit union gives a meaning. */
  memberClass: z.string().nullable(),
  /** The kinds of fee that the member is never charged, as in `nsf_returned`. */
  feeExemptions: z.array(z.string()),
});
export type Terms = z.output<typeof terms>;

export const DEFAULT_TERMS: Terms = {
  ...{ selfService: false, voice: false, sharedBranch: true, deceased: false, regulationD: true },
  ...{ cardsWhenDelinquent: false, memberClass: null, feeExemptions: [], branch: 1 },
};

export const termsChanged = event('members.terms_changed', {
  version: 1,
  data: z.object({ memberNumber, branch: z.int(), terms }),
});
