import type { PlainDate } from '@estes/contracts';
import { withOwner, type Owner, type Servers } from './owner.ts';
import { homeAmong, type Residence } from './whereabouts.ts';

export interface Placed {
  readonly creditUnionId: string;
  readonly server: string;
  readonly epoch: number;
  /** Still `arriving` if a move was cut short in its last moment. */
  readonly state: Residence['state'];
  readonly businessDate: PlainDate | null;
}

export interface Census {
  readonly placed: readonly Placed[];
  /** The servers that could not be read, whose credit unions are missing from the list. */
  readonly silent: readonly { readonly server: string; readonly reason: string }[];
}

export async function readResidences(owner: Owner, server: string): Promise<Residence[]> {
  const { rows } = await owner.query<Omit<Residence, 'server'>>(
    'select credit_union as "creditUnionId", epoch, state, move from placement.residents',
  );
  return rows.map((row) => ({ ...row, server }));
}

/** The one fact of a service's that is read here: a backup's date must come from its snapshot. */
export async function businessDates(owner: Owner): Promise<Map<string, PlainDate>> {
  const { rows } = await owner.query<{ id: string; date: PlainDate }>(
    'select credit_union_id as id, date::text from deposits.business_days',
  );
  return new Map(rows.map(({ id, date }) => [id, date]));
}

/** Asks every server who lives on it. */
export async function takeCensus(servers: Servers): Promise<Census> {
  const found = new Map<string, (Residence & Placed)[]>();
  const silent: Census['silent'][number][] = [];
  const read = async (owner: Owner, server: string): Promise<void> => {
    const dates = await businessDates(owner);
    for (const residence of await readResidences(owner, server)) {
      const id = residence.creditUnionId;
      found.set(id, [
        ...(found.get(id) ?? []),
        { ...residence, businessDate: dates.get(id) ?? null },
      ]);
    }
  };
  await Promise.all(
    [...servers].map(([server, url]) =>
      withOwner(url, (owner) => read(owner, server)).catch((error: unknown) => {
        silent.push({ server, reason: String(error) });
      }),
    ),
  );
  const placed = [...found.values()]
    .flatMap((residences) => residences.filter((each) => each === homeAmong(residences)))
    .map(({ move, ...home }) => home)
    .sort((a, b) => (a.creditUnionId < b.creditUnionId ? -1 : 1));
  return { placed, silent };
}
