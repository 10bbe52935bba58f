import { z } from 'zod';
import { command } from '../messages/command.ts';
import { overrideGround } from '../messages/context.ts';
import { PERMISSIONS } from '../messages/permissions.ts';
import { page } from '../messages/shapes.ts';
import { id, text } from '../values/text.ts';

export const MAX_ROLES = 100;

export const roleCode = z
  .string()
  .regex(/^[a-z][a-z0-9_]{0,39}$/, 'must be a word such as head_teller, of at most 40 characters');

/** A manager's are all that there are within a credit union. */
const permissions = z.array(z.enum([...new Set(PERMISSIONS.manager)])).max(500);

const approves = z
  .array(overrideGround)
  .max(100)
  .describe('The grounds on which its holders may approve the requests of others');

export const staffRole = z.object({
  id,
  code: roleCode,
  name: z.string(),
  permissions: z.array(z.string()),
  approves: z.array(z.string()),
});
export type StaffRole = z.output<typeof staffRole>;

export const createRole = command('bureau.createRole', {
  route: {
    at: 'POST ~/roles',
    summary: 'Create a role for employees',
    permission: 'staff.manage',
    creates: true,
    refusals: ['role_exists', 'roster_full'],
  },
  input: { code: roleCode, name: text(80), permissions, approves: approves.default([]) },
  output: staffRole,
});

export const listRoles = command('bureau.listRoles', {
  route: { at: 'GET ~/roles', summary: "List employees' roles", permission: 'staff.read' },
  input: {},
  output: page(staffRole),
});

export const changeRole = command('bureau.changeRole', {
  route: {
    at: 'PATCH ~/roles/{code}',
    summary: 'Change a role, for all who hold it, at once. A list replaces the one before.',
    permission: 'staff.manage',
    refusals: ['role_not_found'],
  },
  input: {
    code: roleCode,
    name: text(80).optional(),
    permissions: permissions.optional(),
    approves: approves.optional(),
  },
  output: staffRole,
});

export const deleteRole = command('bureau.deleteRole', {
  route: {
    at: 'DELETE ~/roles/{code}',
    summary: 'Delete a role that nobody holds',
    permission: 'staff.manage',
    refusals: ['role_not_found', 'role_in_use'],
  },
  input: { code: roleCode },
  output: staffRole,
});
