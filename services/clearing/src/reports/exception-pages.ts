import type { Context } from '@estes/contracts';
import type { Sql } from '@estes/infra';
import { readFile } from '../files/file-store.ts';
import type { AsSent } from '../format.ts';
import { FORMATS } from '../formats.ts';
import type { ClearingPlatform, Working } from '../platform.ts';
import { readExceptions, type Exception } from '../returns/exception-store.ts';
import { standingOf, type Standing } from '../returns/members.ts';

const AT_ONCE = 500;

/** An exception with all that a report prints of it. */
export interface Described extends Omit<Exception, 'item'> {
  readonly standing: Standing;
  readonly asSent: AsSent | undefined;
}

/** By the ids of their items. */
async function asSentOf(
  platform: ClearingPlatform,
  exceptions: readonly Exception[],
  context: Context,
): Promise<Map<string, AsSent | undefined>> {
  const found = new Map<string, AsSent | undefined>();
  for (const fileId of new Set(exceptions.map((each) => each.fileId))) {
    const { kind } = await platform.db.read(context, (tx) => readFile(tx, fileId));
    const own = exceptions
      .filter((each) => each.fileId === fileId)
      .sort((a, b) => a.position - b.position);
    const items = { fileId, positions: own.map(({ position }) => position) };
    const said = await FORMATS[kind].particulars?.(platform, items, context);
    own.forEach(({ itemId }, at) => found.set(itemId, FORMATS[kind].asSent?.(said?.[at] ?? {})));
  }
  return found;
}

export async function* describedPages(
  platform: ClearingPlatform,
  where: Sql,
  { context, report }: Working,
): AsyncGenerator<Described[]> {
  for (let after: string | undefined, done = 0; ; done += AT_ONCE) {
    report({ step: 'Reporting', done });
    const page = { after, limit: AT_ONCE };
    const exceptions = await platform.db.read(context, (tx) => readExceptions(tx, where, page));
    if (exceptions.length === 0) return;
    const standing = await standingOf(platform.call, exceptions, context);
    const asSent = await asSentOf(platform, exceptions, context);
    yield exceptions.map((each) => {
      return { standing: standing(each.accountNumber), asSent: asSent.get(each.itemId), ...each };
    });
    after = exceptions.at(-1)?.id;
  }
}
