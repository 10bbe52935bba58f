import { BUREAU, isOutage, Refusal } from '@estes/contracts';
import type { Platform } from '@estes/infra';
import { Matcher } from '../matching/matcher.ts';
import { entriesOf, type Datings } from './entries.ts';
import { readParts, readVersion, type Version } from './list-store.ts';

export interface List {
  readonly version: Version;
  readonly matcher: Matcher;
  readonly datings: Datings;
}

const SCOPE = { creditUnionId: BUREAU };

/** Keeps the list in this process's memory, ready to match, and as new as the bureau's copy. */
export class ListKeeper {
  readonly #platform: Platform;
  #held: List | undefined;
  #loading: Promise<void> | undefined;

  constructor(platform: Platform) {
    this.#platform = platform;
  }

  /** Undefined until SDN entries have been loaded. Never call it inside a transaction. */
  async current(): Promise<List | undefined> {
    try {
      await this.#refresh();
    } catch (error) {
      // Credit unions on other servers go on with the list in memory while the bureau's is down.
      if (!isOutage(error) || !this.#held) throw error;
    }
    return this.#held && this.#held.matcher.size > 0 ? this.#held : undefined;
  }

  async required(): Promise<List> {
    const list = await this.current();
    if (list) return list;
    throw new Refusal('no_sanctions_list', 'Ask the bureau to load the SDN list first.');
  }

  async #refresh(): Promise<void> {
    for (;;) {
      const version = await this.#platform.db.read(SCOPE, readVersion);
      const held = this.#held;
      if (version?.revisedAt.getTime() === held?.version.revisedAt.getTime()) {
        if (held && version) this.#held = { ...held, version };
        return;
      }
      // One that is under way may have read an earlier list, so look again when it ends.
      await (this.#loading ??= this.#load().finally(() => (this.#loading = undefined)));
    }
  }

  async #load(): Promise<void> {
    const [version, parts] = await this.#platform.db.read(SCOPE, (tx) => {
      tx.lock('list', 'shared');
      return Promise.all([readVersion(tx), readParts(tx)]);
    });
    const matcher = await Matcher.of(entriesOf(parts));
    this.#held = version && { version, matcher, datings: parts.datings };
  }
}
