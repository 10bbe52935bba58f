// Loads the list into a fresh Estes, imports synthetic members, and times a scan of them all.
import { startEstes } from '../support/instance.js';
import { dice, ordinaryPerson } from './screening-names.js';

const HEADINGS = 'first name,middle name,last name,tax id,birth date,address,city,state,zip';

function fileOf(members, seed) {
  const random = dice(`${seed} members`);
  const rows = Array.from({ length: members }, (_, at) => {
    const { name, firstName, lastName } = ordinaryPerson(random);
    const middleName = name.slice(firstName.length, -lastName.length).trim();
    const taxId = String(at + 1).padStart(9, '0');
    const rest = '1980-01-01,1 Sample Street,Estes Park,CO,80517,0';
    return [firstName, middleName, lastName, taxId, rest].join();
  });
  return [`${HEADINGS},share balance`, ...rows].join('\n');
}

export async function timeScan(uploads, members, seed) {
  const estes = await startEstes();
  const { url, token } = estes.connection;
  async function send(path, body) {
    const headers = { authorization: `Bearer ${token}` };
    const method = body === undefined ? 'GET' : 'POST';
    const response = await fetch(`${url}/v1${path}`, { method, headers, body });
    if (!response.ok) throw new Error(await response.text());
    return response.json();
  }
  async function timed(work) {
    const startedAt = performance.now();
    return [await work(), ((performance.now() - startedAt) / 1000).toFixed(1)];
  }

  try {
    const [, loading] = await timed(async () => {
      for (const [kind, bytes] of uploads) await send(`/sanctions-lists?kind=${kind}`, bytes);
    });
    const creditUnion = { id: 'bench', name: 'Synthetic', routingNumbers: ['322280867'] };
    await send('/credit-unions', JSON.stringify({ ...creditUnion, timeZone: 'America/Denver' }));
    await send('/credit-unions/bench/imports?kind=members', fileOf(members, seed));
    // It waits behind the scans that the import set off, so its own record gives its time.
    const scan = () => send('/credit-unions/bench/sanctions-scans?wait=true', '{}');
    const { startedAt, finishedAt, scanned, matched } = await scan();
    const seconds = (Date.parse(finishedAt) - Date.parse(startedAt)) / 1000;
    console.log(`\nThe three files loaded in ${loading} s.`);
    console.log(`A scan of ${scanned} names took ${seconds.toFixed(1)} s, and matched ${matched}.`);
    if (scanned !== members) throw new Error(`${members} names should have been scanned.`);
  } finally {
    await estes.discard();
  }
}
