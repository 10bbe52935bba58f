import { z } from 'zod';
import { event } from '../messages/event.ts';
import { memberNumber } from '../values/account-number.ts';

/** A membership became an employee's, which staff need an override to reach, or ceased to be. */
export const employeeAccountChanged = event('members.employee_account_changed', {
  version: 1,
  data: z.object({ memberNumber, employeeAccount: z.boolean() }),
});
