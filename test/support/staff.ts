import { createHmac, randomUUID } from 'node:crypto';

const BASE_32 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567';

export const currentStep = () => Math.floor(Date.now() / 30_000);

/** What an authenticator shows at a time step, worked out here from RFC 4226. */
export function codeAt(totpSecret, step) {
  const bits = [...totpSecret].map((each) => BASE_32.indexOf(each).toString(2).padStart(5, '0'));
  const bytes = bits.join('').match(/.{8}/g);
  const counter = Buffer.alloc(8);
  counter.writeBigUInt64BE(BigInt(step));
  const key = Buffer.from(bytes.map((byte) => parseInt(byte, 2)));
  const mac = createHmac('sha1', key).update(counter).digest();
  return String((mac.readUInt32BE(mac[19] & 15) & 0x7fffffff) % 1e6).padStart(6, '0');
}

/** Gives the employee's `{tellerNumber, password, totpSecret}`. */
export async function enrol(cu, { tellerNumber, enrolmentCode }, password = randomUUID()) {
  const { totpSecret } = await cu.post('/enrolments', { tellerNumber, enrolmentCode, password });
  return { tellerNumber, password, totpSecret };
}

/** A sign-in's body. No code works twice, so an employee can sign in twice in half a minute. */
export function signInBody(credentials) {
  const { tellerNumber, password, totpSecret, lastStep = 0 } = credentials;
  credentials.lastStep = Math.max(currentStep(), lastStep + 1);
  return { tellerNumber, password, code: codeAt(totpSecret, credentials.lastStep) };
}

/** The credit union as that employee has it, with their `tellerNumber` and `credentials`. */
export async function signIn(cu, credentials) {
  const { token } = await cu.post('/sessions', signInBody(credentials));
  const { tellerNumber } = credentials;
  return Object.assign(cu.through({ token }), { tellerNumber, credentials });
}

/** Gives the code of a new role. */
export async function newRole(cu, { permissions = [], approves = [] }) {
  const code = `test_${randomUUID().slice(0, 8)}`;
  await cu.post('/roles', { code, name: 'Test role', permissions, approves });
  return code;
}

/**
 * Hires an employee and signs them in. `role` is `teller` (the default), `head_teller`, `manager`
 * or `auditor`; or give `permissions` and `approves` for a role of their own. The other fields are
 * those of the route: `{branch, limits: {maxWithdrawal, ledgerAccounts}, restrictedMembers}`.
 */
export async function hire(cu, { permissions, approves, ...fields } = {}) {
  const role = permissions || approves ? await newRole(cu, { permissions, approves }) : 'teller';
  const invitation = await cu.post('/employees', { name: 'Test Teller', role, ...fields });
  return signIn(cu, await enrol(cu, invitation));
}

/**
 * Has a supervisor approve, at the teller's terminal, the request that got this refusal. Gives the
 * options to send it again with.
 */
export async function approve(teller, supervisor, { overrideId }) {
  const { tellerNumber, password } = supervisor.credentials;
  await teller.post(`/overrides/${overrideId}/approval`, { tellerNumber, password });
  return { key: randomUUID(), headers: { 'estes-override': overrideId } };
}

/** Sends a request that needs an override, has each of its grounds approved, and gives its body. */
export async function withOverride(teller, supervisor, method, path, body?) {
  let problem = await teller.refusal(method, path, body);
  for (;;) {
    expect(problem).toMatchObject({ code: 'override_required' });
    const options = await approve(teller, supervisor, problem);
    const answer = await teller.request(method, path, body, options);
    if (answer.status < 300) return answer.body;
    problem = answer.body;
  }
}
