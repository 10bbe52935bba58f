import { z } from 'zod';
import { cardAuthorization } from '../deposits/card-decisions.ts';
import { command } from '../messages/command.ts';
import { context } from '../messages/context.ts';
import { event } from '../messages/event.ts';
import { page, paging } from '../messages/shapes.ts';
import { accountNumber } from '../values/account-number.ts';
import { amount, money } from '../values/money.ts';
import { instant } from '../values/plain-date.ts';
import { id } from '../values/text.ts';

const settings = {
  enabled: z.boolean(),
  limitPerCard: amount
    .default(200_00n)
    .describe('The most that one card may have approved in stand-in and not yet posted'),
};
const standIn = z.object(settings);
export type StandInSettings = z.output<typeof standIn>;

export const getStandIn = command('router.getStandIn', {
  route: {
    at: 'GET ~/stand-in',
    summary: 'Read whether cards are approved while the books cannot be reached',
    permission: 'day.read',
  },
  input: {},
  output: standIn,
});

export const setStandIn = command('router.setStandIn', {
  route: {
    at: 'PUT ~/stand-in',
    summary: 'Choose whether to approve cards while the books cannot be reached, and how far',
    permission: 'operations.manage',
    refusals: ['cluster_required'],
  },
  input: settings,
  output: standIn,
});

export const listStandInApprovals = command('router.listStandInApprovals', {
  route: {
    at: 'GET ~/stand-in/approvals',
    summary: 'List what was approved in stand-in, newest first',
    permission: 'operations.read',
  },
  input: paging,
  output: page(
    z.object({
      id,
      authorizationId: id,
      cardId: id,
      accountNumber,
      amount: money,
      approvedAt: instant,
    }),
  ),
});

/** An approval given without the gate. It carries the key that the request had. */
export const standInAdvice = z.object({
  message: cardAuthorization,
  actor: context.shape.actor,
  idempotency: context.shape.idempotency.unwrap(),
  cardId: id,
  accountNumber,
  approvedAt: instant,
});
export type StandInAdvice = z.output<typeof standInAdvice>;

export const stoodIn = event('router.stood_in', { version: 1, data: standInAdvice });
