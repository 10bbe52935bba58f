import { z } from 'zod';
import { command } from '../messages/command.ts';
import { context, overrideGround } from '../messages/context.ts';
import { page, paging } from '../messages/shapes.ts';
import { memberNumber } from '../values/account-number.ts';
import { money } from '../values/money.ts';
import { instant } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { tellerNumber } from './employees.ts';
import { password } from './sessions.ts';

/** What was refused, and why. */
const refused = z.object({
  request: z.string().describe('Its method and path'),
  members: z.array(memberNumber),
  amount: money.nullable(),
  grounds: z.array(overrideGround),
  why: z.string().describe('The detail of the refusal'),
});

const override = z.object({
  id,
  status: z.enum(['requested', 'approved', 'used', 'expired']),
  requester: tellerNumber,
  ...refused.shape,
  requestedAt: instant,
  approver: tellerNumber.nullable(),
  reason: z.string().nullable().describe("In the approver's words"),
  approvedAt: instant.nullable(),
  usedAt: instant.nullable(),
});
export type Override = z.output<typeof override>;

export const approveOverride = command('bureau.approveOverride', {
  route: {
    at: 'POST ~/overrides/{id}/approval',
    summary: "Approve a refused request, as a supervisor at its sender's terminal",
    permission: 'any_employee',
    refusals: ['override_not_found', 'override_unusable', 'wrong_password', 'password_expired'],
  },
  input: { id, tellerNumber, password, reason: text(80).optional() },
  output: override,
});

export const listOverrides = command('bureau.listOverrides', {
  route: {
    at: 'GET ~/overrides',
    summary: 'List overrides, approved or not, the latest first',
    permission: 'audit.read',
  },
  input: { requester: tellerNumber.optional(), approver: tellerNumber.optional(), ...paging },
  output: page(override),
});

/** Records a request that was refused for want of an override, so that it can be approved. */
export const requestOverride = command('bureau.requestOverride', {
  input: { ...refused.shape, fingerprint: z.guid() },
  output: z.object({ id }),
});

/** Spends an approval on the request that has this fingerprint and the context's key. */
export const useOverride = command('bureau.useOverride', {
  input: { id, fingerprint: z.guid() },
  output: context.shape.override.unwrap(),
});
