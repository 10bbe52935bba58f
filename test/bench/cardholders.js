import { randomUUID } from 'node:crypto';
import { luhnDigit } from '../../contracts/dist/index.js';

const PREFIX = '999900';
const BASE = '/v1/credit-unions/bench';

/** A synthetic credit union whose members each have a funded checking account and a card. */
export async function openBench({ url, token }, members) {
  async function send(method, path, body) {
    const response = await fetch(url + path, {
      method,
      headers: {
        authorization: `Bearer ${token}`,
        ...(body && { 'content-type': 'application/json', 'idempotency-key': randomUUID() }),
      },
      body: JSON.stringify(body),
    });
    if (!response.ok) throw new Error(`${method} ${path}: ${await response.text()}`);
    return response.json();
  }
  const post = (path, body) => send('POST', BASE + path, body);

  await send('POST', '/v1/credit-unions', {
    ...{ id: 'bench', name: 'Synthetic Benchmark Credit Union', sandbox: true },
    ...{ routingNumbers: ['322280867'], cardPrefixes: [PREFIX] },
    ...{ timeZone: 'America/Denver', businessDate: '2027-03-05' },
  });

  async function openCardholder(serial) {
    const { memberNumber } = await post('/members', {
      ...{ firstName: 'Synthetic', lastName: `Member ${serial}`, birthDate: '1980-01-01' },
      taxId: `900${String(serial).padStart(6, '0')}`,
      address: { line1: '1 Sample Street', city: 'Estes Park', state: 'CO', postalCode: '80517' },
    });
    const { accountNumber } = await post(`/members/${memberNumber}/accounts`, {
      product: 'checking',
    });
    await post(`/accounts/${accountNumber}/deposits`, { amount: '1000000.00' });
    const body = PREFIX + String(serial).padStart(9, '0');
    const number = body + luhnDigit(body);
    await post('/cards', { number, expiry: '3912', accountNumber });
    return number;
  }

  const cards = [];
  let opened = 0;
  const clerk = async () => {
    while (opened < members) cards.push(await openCardholder(++opened));
  };
  await Promise.all(Array.from({ length: 32 }, clerk));
  return { cards, get: (path) => send('GET', BASE + path) };
}
