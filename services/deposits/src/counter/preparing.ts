import { deposits, isOutage, isRefusal, type Output } from '@estes/contracts';
import type { Rule } from '../gate/rule.ts';

export type Posting = Rule<Output<typeof deposits.post>>;

/**
 * Leaves it to the gate to give a refusal from the look-ups before it. So a repeat gets its first
 * answer, even if a code or a party that it names has gone since.
 */
export async function preparing(lookUp: () => Promise<Posting>): Promise<Posting> {
  try {
    return await lookUp();
  } catch (error) {
    if (!isRefusal(error) || isOutage(error) || error.code === 'internal_error') throw error;
    return { members: [], shape: deposits.post.output, decide: () => error };
  }
}
