import { members } from '@estes/contracts';
import { audit, handle, type Handler } from '@estes/infra';
import { change, type MembersPlatform } from '../platform.ts';
import { confirmBranch } from './branches.ts';
import { isFree, readCounters, writeCounter } from './numbering.ts';

export function numberHandlers(platform: MembersPlatform): Handler[] {
  const { db } = platform;
  return [
    handle(members.checkMemberNumber, async ({ base }, context) => {
      return { memberNumber: base, free: await db.read(context, (tx) => isFree(tx, base)) };
    }),

    handle(members.listCounters, async (_, context) => {
      return { items: await db.read(context, readCounters), nextCursor: null };
    }),

    handle(members.setCounter, async (after, context) => {
      await confirmBranch(platform.call, context, after.branch);
      return change(platform, members.setCounter.output, context, async (tx) => {
        const before = (await readCounters(tx)).find(({ branch }) => branch === after.branch);
        writeCounter(tx, after);
        audit(tx, context, { record: 'counter', recordId: String(after.branch), before, after });
        return after;
      });
    }),
  ];
}
