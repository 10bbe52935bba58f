/** What one server's `residents` table says of one credit union. */
export interface Residence {
  readonly server: string;
  readonly creditUnionId: string;
  readonly epoch: number;
  readonly state: 'resident' | 'arriving' | 'departed';
  readonly move: string | null;
}

/**
 * Where a credit union's true data is. A move is decided when its source records the departure:
 * from then on the copy that arrived under that move is the one, and until then it is waste.
 */
export function homeAmong(residences: readonly Residence[]): Residence | undefined {
  const [home, rival] = residences.filter(({ state }) => state === 'resident');
  if (home && rival) {
    const both = `${home.server} and ${rival.server}`;
    throw new Error(
      `${home.creditUnionId} is resident on both ${both}. Is one a copy of the other?`,
    );
  }
  const departures = residences.filter(({ state }) => state === 'departed').map(({ move }) => move);
  return (
    home ?? residences.find(({ state, move }) => state === 'arriving' && departures.includes(move))
  );
}

const FIRST_EPOCH_AT_MS = Date.UTC(2025, 0, 1);

/**
 * An epoch that no Redis key or Kafka message can carry yet. The servers that knew the highest may
 * have been lost while Redis and Kafka were not, so it also keeps up with the clock, in seconds.
 */
export function nextEpoch(known: readonly number[], now: Date): number {
  const byClock = Math.floor((now.getTime() - FIRST_EPOCH_AT_MS) / 1000);
  return Math.max(byClock, ...known.map((epoch) => epoch + 1));
}
