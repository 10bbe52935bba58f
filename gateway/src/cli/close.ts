import { deposits, scheduling, type Progress } from '@estes/contracts';
import { ApiClient, type Received } from '../client/api-client.ts';
import { findConnection } from '../client/connection.ts';
import { table, type Column } from './table.ts';

export interface CloseOptions {
  readonly data: string;
  readonly through?: string;
  readonly json?: true;
}

interface Step {
  readonly date: string;
  readonly name: string;
  readonly summary: string;
}

const STEPS: Column<Step>[] = [
  { title: 'Date', cell: ({ date }) => date },
  { title: 'Step', cell: ({ name }) => name },
  { title: 'Result', cell: ({ summary }) => summary },
];

/** Prints each step once, however often it is reported. */
function progressPrinter(): (progress: Progress) => void {
  let last = '';
  return ({ step }) => {
    if (step !== last) console.error(`  ${(last = step)}`);
  };
}

/** The logged steps of those closes, oldest first. */
async function stepsOf(api: ApiClient, dates: readonly string[]): Promise<Step[]> {
  const steps: Step[] = [];
  const unread = new Set(dates);
  let cursor: string | undefined;
  while (unread.size > 0) {
    const { items, nextCursor } = await api.send(scheduling.listCloses, { cursor });
    for (const { date, steps: logged } of items) {
      if (unread.delete(date)) steps.unshift(...logged.map((step) => ({ date, ...step })));
    }
    if (nextCursor === null) break;
    cursor = nextCursor;
  }
  return steps;
}

async function report(api: ApiClient, day: Received<typeof scheduling.closeDay>): Promise<string> {
  const steps = await stepsOf(api, day.closed);
  const log = steps.length > 0 ? table(STEPS, steps) : 'There was nothing to close.';
  return `${log}\n\nThe business date is ${day.date}, and the mode is ${day.mode}.`;
}

export async function close(creditUnionId: string, options: CloseOptions): Promise<void> {
  const api = new ApiClient(await findConnection(options.data), creditUnionId);
  const through = options.through ?? (await api.send(deposits.getBusinessDay, {})).date;
  console.error(`Closing ${creditUnionId} through ${through}`);
  const day = await api.send(scheduling.closeDay, { through }, { onProgress: progressPrinter() });
  console.log(options.json ? JSON.stringify(day, null, 2) : await report(api, day));
}
