import { createReadStream, readFileSync } from 'node:fs';
import { samples } from '../../../../test/support/samples.ts';
import { readAll } from './files.fixture.ts';

interface Expected {
  file: string;
  valid: boolean;
  sec: string[];
  batches: number;
  entries: number;
  debitCents: number;
  creditCents: number;
}

const nacha = samples('nacha');
const read = (file: string) => readAll(createReadStream(nacha.path + file));

nacha.describe('public sample files', () => {
  const all: Expected[] = JSON.parse(readFileSync(`${nacha.path}expected.json`, 'utf8'));

  test.each(all.filter(({ valid }) => valid))('$file is read', async (expected) => {
    const file = await read(expected.file);
    expect(file).toMatchObject({
      valid: true,
      batches: expected.batches,
      entries: expected.entries,
      debit: BigInt(expected.debitCents),
      credit: BigInt(expected.creditCents),
    });
    expect(file.read).toHaveLength(expected.entries);
    expect([...new Set(file.read.map(({ batch }) => batch.entryClass))]).toEqual(expected.sec);
  });

  test.each(all.filter(({ valid }) => !valid))('$file is refused', async ({ file }) => {
    expect(await read(file)).toMatchObject({ valid: false, identity: undefined });
  });

  test.each<[string, object]>([
    ['moov-arc-debit', { checkSerial: '123879654', name: 'ABC Company' }],
    ['moov-pop-debit', { checkSerial: '123456', fields: { terminalCity: 'PHIL' } }],
    ['moov-xck-debit', { checkSerial: '123879654', fields: { processControl: 'CHECK1' } }],
    ['moov-ctx-debit', { name: 'Receiver Company', addenda: [{ sequence: 1 }, { sequence: 2 }] }],
    ['moov-shr-debit', { fields: { cardExpiration: '0722' }, addenda: [{ state: 'PA' }] }],
    ['moov-adv-read', { purpose: 'advice', direction: 'credit', amountCents: 500_00n }],
    ['moov-loan-credit', { accountKind: 'loan', direction: 'credit' }],
    ['moov-cor-read', { addenda: [{ kind: 'change', code: 'C01', correctedData: '1918171614' }] }],
    ['moov-return-WEB', { addenda: [{ kind: 'return', code: 'R01', originalDfi: '09100001' }] }],
    [
      'moov-iat-credit',
      { accountNumber: '123456789', name: 'BEK Enterprises', companyName: 'BEK Solutions' },
    ],
    [
      'jach-ach-ppd-dishonored-return',
      {
        settlementDate: '1990-07-02',
        addenda: [{ kind: 'dishonoredReturn', returnTrace: '345130930000001', returnReason: '01' }],
      },
    ],
    [
      'jach-ach-ppd-contested-dishonored-return',
      { addenda: [{ kind: 'contestedReturn', returnSettlementDay: '179', dishonorReason: '68' }] },
    ],
  ])('the first entry of %s has its fields where its class puts them', async (file, entry) => {
    expect((await read(`${file}.ach`)).read[0]).toMatchObject(entry);
  });
});
