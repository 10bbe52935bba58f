import { id, readCursor } from '@estes/contracts';

export const FIRST_ID = '00000000-0000-0000-0000-000000000000';
const LAST_ID = 'ffffffff-ffff-ffff-ffff-ffffffffffff';

/** Ids rise with time, so a list of the latest first goes on below its cursor. */
export const idBefore = (cursor: string | undefined): string => readCursor(id, cursor) ?? LAST_ID;

export const idAfter = (cursor: string | undefined): string => readCursor(id, cursor) ?? FIRST_ID;
