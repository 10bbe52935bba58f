import { overrideGround, PERMISSIONS, Refusal, type Context } from '@estes/contracts';
import { readEmployee } from '../employees/employee-store.ts';
import type { Tx } from '../platform.ts';
import { rightsBeyond, type Rights } from './rights.ts';

export interface Grantor {
  /** Nobody gives, takes away or takes over a right that they do not have themselves. */
  mustHold(rights: Rights): void;
}

/**
 * Changes of rights take turns, and the grantor's own are read in that turn. So two managers
 * cannot each use a right that the other is taking away.
 */
export async function beginGranting(tx: Tx, { employee, permissions }: Context): Promise<Grantor> {
  tx.lock('rights');
  const held: Rights = employee
    ? await readEmployee(tx, employee.tellerNumber)
    : { permissions: permissions ?? PERMISSIONS.manager, approves: overrideGround.options };
  return {
    mustHold(rights) {
      const beyond = rightsBeyond(held, rights);
      if (beyond.length === 0) return;
      const detail = `This involves rights that you lack: ${beyond.join(', ')}.`;
      throw new Refusal('forbidden', `${detail} Ask somebody who has them.`);
    },
  };
}
