import { plainDate } from '../values/plain-date.ts';

/** The input fields of a report over business dates. */
export const period = {
  from: plainDate.optional().describe('The first business date. The earliest by default.'),
  through: plainDate.optional().describe('The last business date. The latest by default.'),
};
