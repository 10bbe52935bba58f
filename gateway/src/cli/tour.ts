import { weekday } from '@estes/contracts';
import { ApiClient } from '../client/api-client.ts';
import { findConnection } from '../client/connection.ts';
import { ASPEN } from '../demo/credit-unions.ts';
import { isSeeded } from '../demo/seed.ts';
import type { Connection } from '../embedded.ts';
import { useCards } from '../tour/cards.ts';
import { closeTheDay } from '../tour/close.ts';
import { formatScene, type Observation } from '../tour/observation.ts';
import { receivePayroll } from '../tour/payroll.ts';
import { proveTheBooks } from '../tour/proof.ts';
import { finishInterruptedDay, setStage, type Stage } from '../tour/stage.ts';
import { Terminal } from '../tour/terminal.ts';

export interface TourOptions {
  readonly data: string;
}

const SCENES: Readonly<Record<string, (stage: Stage) => Promise<Observation[]>>> = {
  Payroll: receivePayroll,
  Cards: useCards,
  Close: closeTheDay,
  Proof: proveTheBooks,
};

async function findDemo(data: string): Promise<{ connection: Connection; api: ApiClient }> {
  try {
    const connection = await findConnection(data);
    const api = new ApiClient(connection, ASPEN.id);
    if (await isSeeded(api, ASPEN)) return { connection, api };
    throw new Error(`The Estes at ${connection.url} has no demo.`);
  } catch (cause) {
    const need = 'The tour needs a running demo, from `npm start` or `estes start --demo`.';
    throw new Error(`${need}\n${(cause as Error).message}`, { cause });
  }
}

/** Gives the number of things that were not as they should be. */
async function play(stage: Stage): Promise<number> {
  const day = weekday(stage.date).replace(/^./, (initial) => initial.toUpperCase());
  console.log(`${day} ${stage.date} at ${stage.creditUnion.name}\n`);
  let faults = 0;
  for (const [title, scene] of Object.entries(SCENES)) {
    const observations = await scene(stage);
    console.log(`${formatScene(title, observations)}\n`);
    faults += observations.flatMap((observation) => observation.faults).length;
  }
  return faults;
}

export async function tour({ data }: TourOptions): Promise<void> {
  const { connection, api } = await findDemo(data);
  const terminal = await Terminal.connect('127.0.0.1', connection.isoPort);
  try {
    const interrupted = await finishInterruptedDay(api);
    if (interrupted) console.log(`${interrupted} had been left half played, and is now closed.\n`);
    const faults = await play(await setStage({ api, terminal, creditUnion: ASPEN }));
    if (faults > 0) throw new Error('Not all was as it should be. See the lines marked WRONG.');
    console.log('All was as it should be. Run the tour again to play the next day.');
  } finally {
    await terminal.close();
  }
}
