import { setTimeout as sleep } from 'node:timers/promises';
import { readResidences } from './census.ts';
import { connectOwner, oneRow, type Owner, type Servers } from './owner.ts';
import { deleteRows } from './rows.ts';
import { homeAmong, type Residence } from './whereabouts.ts';

/** The credit union is refused while we wait for its transactions, so we wait little and often. */
const FREEZE = { waitMs: 300, pauseMs: 1000, attempts: 100 };
const LOCK_NOT_AVAILABLE = '55P03';

const FREEZE_KEY = `hashtextextended('placement/' || $1, 0)`;
const CUSTODY_KEY = `hashtextextended('custody/' || $1, 0)`;

/**
 * The sole right to move or restore one credit union, held on every server. Its locks belong to
 * its connections, so a command that is killed leaves nothing locked and nothing frozen.
 */
export class Custody {
  readonly creditUnionId: string;
  readonly #owners = new Map<string, Owner>();

  private constructor(creditUnionId: string) {
    this.creditUnionId = creditUnionId;
  }

  /** Every server must answer, as a silent one may be where the credit union lives. */
  static async hold<T>(
    servers: Servers,
    creditUnionId: string,
    work: (custody: Custody) => Promise<T>,
  ): Promise<T> {
    const custody = new Custody(creditUnionId);
    try {
      for (const [server, url] of servers) await custody.#claim(server, url);
      return await work(custody);
    } finally {
      await Promise.all([...custody.#owners.values()].map((owner) => owner.end()));
    }
  }

  on(server: string): Owner {
    const owner = this.#owners.get(server);
    if (owner) return owner;
    throw new Error(
      `There is no server ${server}. There are: ${[...this.#owners.keys()].join(', ')}.`,
    );
  }

  async residences(): Promise<Residence[]> {
    const read = [...this.#owners].map(([server, owner]) => readResidences(owner, server));
    return (await Promise.all(read))
      .flat()
      .filter((row) => row.creditUnionId === this.creditUnionId);
  }

  async record({ server, epoch, state, move }: Omit<Residence, 'creditUnionId'>): Promise<void> {
    await this.on(server).query(
      `insert into placement.residents (credit_union, epoch, state, move) values ($1, $2, $3, $4)
       on conflict (credit_union) do update set epoch = $2, state = $3, move = $4`,
      [this.creditUnionId, epoch, state, move],
    );
  }

  /** Lets in a copy whose move has been decided, and gives the credit union's home. */
  async admit(): Promise<Residence | undefined> {
    const home = homeAmong(await this.residences());
    if (home?.state !== 'arriving') return home;
    const admitted = { ...home, state: 'resident', move: null } as const;
    await this.record(admitted);
    return admitted;
  }

  /** Deletes what moves have left on servers other than its home. */
  async clearCopies(): Promise<void> {
    const residences = await this.residences();
    const home = homeAmong(residences);
    if (home?.state !== 'resident') return;
    for (const copy of residences.filter((each) => each !== home && each.move !== null)) {
      const owner = this.on(copy.server);
      await owner.query('begin');
      await deleteRows(owner, this.creditUnionId);
      // The row stays, so that a repeat of its founding cannot settle the credit union here again.
      await this.record({ ...copy, state: 'departed', move: null });
      await owner.query('commit');
    }
  }

  /** Answers once the credit union's transactions on that server have ended, and no more begin. */
  async freeze(server: string): Promise<void> {
    const owner = this.on(server);
    await owner.query(`set lock_timeout = ${FREEZE.waitMs}`);
    for (let attempt = 1; attempt <= FREEZE.attempts; attempt++) {
      try {
        await owner.query(`select pg_advisory_lock(${FREEZE_KEY})`, [this.creditUnionId]);
        await owner.query('reset lock_timeout');
        return;
      } catch (error) {
        if ((error as { code?: string }).code !== LOCK_NOT_AVAILABLE) throw error;
        await sleep(FREEZE.pauseMs);
      }
    }
    throw new Error(
      `${this.creditUnionId} has long work under way, and was left as it is. Try later.`,
    );
  }

  async thaw(server: string): Promise<void> {
    await this.on(server).query(`select pg_advisory_unlock(${FREEZE_KEY})`, [this.creditUnionId]);
  }

  async #claim(server: string, url: string): Promise<void> {
    const owner = await connectOwner(url).catch((cause: unknown) => {
      throw new Error(`The server ${server} is not answering: ${String(cause)}`, { cause });
    });
    this.#owners.set(server, owner);
    const claim = `select pg_try_advisory_lock(${CUSTODY_KEY}) as held`;
    if (!(await oneRow<{ held: boolean }>(owner, claim, [this.creditUnionId])).held) {
      throw new Error(`Another command is moving or restoring ${this.creditUnionId}.`);
    }
  }
}
