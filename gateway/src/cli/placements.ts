import { moveCreditUnion, takeCensus, type Placed } from '@estes/infra';
import { findInstallation, reach, type Whereabouts } from '../operator/installation.ts';
import { table, type Column } from './table.ts';

export interface PlacementOptions extends Whereabouts {
  readonly json?: true;
}

const PLACED: Column<Placed>[] = [
  { title: 'Credit union', cell: (row) => row.creditUnionId },
  { title: 'Server', cell: (row) => row.server },
  { title: 'Business date', cell: (row) => row.businessDate ?? '' },
  { title: 'Epoch', align: 'right', cell: (row) => String(row.epoch) },
  {
    title: 'State',
    cell: ({ state }) => (state === 'resident' ? state : `${state}: repeat estes move`),
  },
];

export async function placements(options: PlacementOptions): Promise<void> {
  const installation = await findInstallation(options);
  const census = await reach(installation, 'start', ({ servers }) => takeCensus(servers));
  console.log(options.json ? JSON.stringify(census, null, 2) : table(PLACED, census.placed));
  for (const { server, reason } of census.silent)
    console.error(`estes: server ${server}: ${reason}`);
  if (census.silent.length > 0) process.exitCode = 1;
}

export async function move(
  creditUnionId: string,
  options: PlacementOptions & { readonly to: string },
): Promise<void> {
  const moved = await reach(await findInstallation(options), 'start', ({ servers }) =>
    moveCreditUnion(servers, { creditUnionId, to: options.to }, (step) =>
      console.error(`  ${step}`),
    ),
  );
  const { from, to, rows, frozenMs } = moved;
  const cost = `${rows.toLocaleString('en-US')} rows, frozen for ${frozenMs.toLocaleString('en-US')} ms`;
  const news = from === to ? `is on ${to}.` : `has moved from ${from} to ${to}: ${cost}.`;
  console.log(options.json ? JSON.stringify(moved, null, 2) : `${creditUnionId} ${news}`);
}
