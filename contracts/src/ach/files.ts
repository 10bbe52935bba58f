import { balancingOptions, checkedFile } from '../clearing/formats.ts';
import { command } from '../messages/command.ts';
import { nothing } from '../messages/shapes.ts';
import { memberNumber } from '../values/account-number.ts';
import { id } from '../values/text.ts';

/** Reads a stored copy from end to end, and keeps nothing of it. */
export const checkFile = command('ach.checkFile', { input: { fileId: id }, output: checkedFile });

/** Keeps and resolves each entry of a stored copy, and adds its item in `clearing`. */
export const itemizeFile = command('ach.itemizeFile', {
  job: 'long',
  input: { fileId: id, ...balancingOptions.shape },
  output: nothing,
});

/** Stops or frees a member's waiting federal benefits, going by the deaths that are now on record. */
export const reconsiderBenefits = command('ach.reconsiderBenefits', {
  job: 'long',
  input: { memberNumber },
  output: nothing,
});

/** Does what a file's posting, removal or reversal calls for, going by how the file now stands. */
export const followFile = command('ach.followFile', {
  job: 'long',
  input: { fileId: id },
  output: nothing,
});
