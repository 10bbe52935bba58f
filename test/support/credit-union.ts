import { randomInt, randomUUID } from 'node:crypto';
import { Api, shared } from './api.ts';

export const ROUTING_NUMBER = '322280867';
/** A Friday, with no holiday near it. */
export const BUSINESS_DATE = '2027-03-05';

export const PERSON = {
  firstName: 'Test',
  lastName: 'Member',
  taxId: '900-00-1234',
  birthDate: '1980-02-29',
  address: { line1: '1 Sample Street', city: 'Estes Park', state: 'CO', postalCode: '80517' },
};

let taxIds = 0;
/** With a tax id of their own. Neither an SSN nor an ITIN begins with 000. */
export const newPerson = () => ({ ...PERSON, taxId: String(++taxIds).padStart(9, '0') });

/** A credit union's routes, in the words that its staff would use. */
export class CreditUnion extends Api {
  constructor(connection, { id, cardPrefix }) {
    super(connection, `/v1/credit-unions/${id}`);
    this.id = id;
    this.cardPrefix = cardPrefix;
  }

  /** The same credit union, with another token or on a restarted Estes. */
  through(connection) {
    return new CreditUnion({ ...this.connection, ...connection }, this);
  }

  async as(role) {
    const { token } = await this.post('/api-clients', { name: `A ${role}`, role });
    return this.through({ token });
  }

  openMember = (fields = {}) => this.post('/members', { ...newPerson(), ...fields });

  /** Gives the account's number. */
  async openAccount({ balance, product = 'checking', memberNumber } = {}) {
    memberNumber ??= (await this.openMember()).memberNumber;
    const { accountNumber } = await this.post(`/members/${memberNumber}/accounts`, { product });
    if (balance) await this.deposit(accountNumber, balance);
    return accountNumber;
  }

  deposit = (account, amount, options?) =>
    this.post(`/accounts/${account}/deposits`, { amount }, options);

  withdraw = (account, amount, options?) =>
    this.post(`/accounts/${account}/withdrawals`, { amount }, options);

  async balances(account) {
    const { balance, available } = await this.get(`/accounts/${account}`);
    return { balance, available };
  }

  history = (account) => this.all(`/accounts/${account}/transactions`);

  setMode = (mode) => this.put('/business-day/mode', { mode });

  close = (through) => this.post('/business-day/close?wait=true', { through });
}

export async function openCreditUnion(fields = {}, connection = shared()) {
  const id = `test-${randomUUID().slice(0, 13)}`;
  const cardPrefix = String(randomInt(4_000_000_000, 5_000_000_000));
  await new Api(connection).post('/v1/credit-unions', {
    id,
    name: 'Synthetic Test Credit Union',
    routingNumbers: [ROUTING_NUMBER],
    cardPrefixes: [cardPrefix],
    timeZone: 'America/Denver',
    businessDate: BUSINESS_DATE,
    sandbox: true,
    ...fields,
  });
  return new CreditUnion(connection, { id: fields.id ?? id, cardPrefix });
}
