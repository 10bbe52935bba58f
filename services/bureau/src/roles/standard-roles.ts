import { HEAD_TELLER, overrideGround, PERMISSIONS, type bureau } from '@estes/contracts';
import type { Rights } from './rights.ts';

export type RoleDraft = Pick<bureau.StaffRole, 'code' | 'name'> & Rights;

const EVERY_GROUND = overrideGround.options;
const AT_THE_COUNTER = overrideGround.exclude(['employee_account', 'purge']).options;

/** What a new credit union begins with. From then on they are its own to change. */
export const STANDARD_ROLES: readonly RoleDraft[] = [
  { code: 'teller', name: 'Teller', permissions: PERMISSIONS.teller, approves: [] },
  { code: 'head_teller', name: 'Head teller', permissions: HEAD_TELLER, approves: AT_THE_COUNTER },
  { code: 'manager', name: 'Manager', permissions: PERMISSIONS.manager, approves: EVERY_GROUND },
  { code: 'auditor', name: 'Auditor', permissions: PERMISSIONS.auditor, approves: [] },
];
