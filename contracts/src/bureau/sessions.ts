import { z } from 'zod';
import { command } from '../messages/command.ts';
import { context } from '../messages/context.ts';
import { nothing } from '../messages/shapes.ts';
import { memberNumber } from '../values/account-number.ts';
import { instant } from '../values/plain-date.ts';
import { employee, tellerNumber } from './employees.ts';
import { staffRole } from './roles.ts';

export const password = z.string().max(128, 'must be at most 128 characters');

const newPassword = password
  .min(12, 'must be at least 12 characters')
  .refine((typed) => new Set(typed).size >= 5, 'must have at least 5 different characters');

const session = z.object({
  employee,
  ...staffRole.pick({ permissions: true, approves: true }).shape,
  expiresAt: instant.describe('When it ends, however busy it is'),
  recentMembers: z.array(memberNumber).describe('The last 10 served, the latest first'),
});
export type Session = z.output<typeof session>;

export const enrol = command('bureau.enrol', {
  route: {
    at: 'POST ~/enrolments',
    summary: 'Spend an enrolment code: choose a password, and get the secret for an authenticator',
    permission: 'anyone',
    creates: true,
    refusals: ['sign_in_failed'],
  },
  input: { tellerNumber, enrolmentCode: z.string().max(40), password: newPassword },
  output: z.object({
    totpSecret: z.string().describe('In base 32. It is shown only in this answer.'),
    totpUri: z.string().describe('The same, to show as a QR code'),
  }),
});

export const signIn = command('bureau.signIn', {
  route: {
    at: 'POST ~/sessions',
    summary: 'Sign in as an employee',
    permission: 'anyone',
    creates: true,
    refusals: ['sign_in_failed', 'password_expired'],
  },
  input: {
    tellerNumber,
    password,
    code: z.string().regex(/^\d{6}$/, "must be the authenticator's six digits"),
    newPassword: newPassword.optional().describe('Needed once the password has expired'),
  },
  output: session.extend({ token: z.string() }),
});

export const getSession = command('bureau.getSession', {
  route: {
    at: 'GET ~/session',
    summary: 'Read who is signed in, what they may do, and their last members',
    permission: 'any_employee',
  },
  input: {},
  output: session,
});

export const changePassword = command('bureau.changePassword', {
  route: {
    at: 'PUT ~/session/password',
    summary: "Change one's own password, which ends one's other sessions",
    permission: 'any_employee',
    refusals: ['wrong_password'],
  },
  input: { password, newPassword },
  output: nothing,
});

export const signOut = command('bureau.signOut', {
  route: { at: 'DELETE ~/session', summary: 'Sign out', permission: 'any_employee' },
  input: {},
  output: nothing,
});

/** Says whose token this is, provided that it reaches the credit union in the context. */
export const authenticate = command('bureau.authenticate', {
  input: { token: z.string() },
  output: z.object({
    ...context.pick({ actor: true, channel: true, employee: true, sessionId: true }).shape,
    role: z.string(),
    permissions: z.array(z.string()).readonly(),
    hiddenMembers: z.array(z.int()).optional(),
  }),
});

/** Refuses unless the employee in the context may look at these members, or act for them. */
export const screenMembers = command('bureau.screenMembers', {
  input: { members: z.array(z.int()), purpose: z.enum(['inquiry', 'change']) },
  output: nothing,
});

/** Puts members at the head of the session's recent ones. */
export const noteMembers = command('bureau.noteMembers', {
  input: { members: z.array(z.int()) },
  output: nothing,
});
