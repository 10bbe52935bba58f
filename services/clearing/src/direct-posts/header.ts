/** A batch's branch, date and ledger account, and the post codes that supply the last. */
import { bureau, clearing, deposits, Refusal, type Context } from '@estes/contracts';
import { handle, type Handler } from '@estes/infra';
import type { ClearingPlatform } from '../platform.ts';
import { requireOffset } from '../senders/offsets.ts';
import { Setups } from '../senders/setups.ts';

type Header = clearing.DirectPostHeader;

const postCodes = new Setups('post_code', clearing.postCode);

const noSuchCode = (code: number): Refusal =>
  new Refusal('post_code_not_found', `There is no post code ${code}.`);

const invalid = (field: string, message: string): Refusal =>
  new Refusal('invalid_request', `${field}: ${message}.`, [{ field, message }]);

async function ledgerAccountOf(
  platform: ClearingPlatform,
  { postCode, ledgerAccount }: { postCode: number; ledgerAccount?: string | undefined },
  context: Context,
): Promise<string> {
  const open = clearing.OPEN_POST_CODE;
  if (postCode === open) {
    if (!ledgerAccount) throw invalid('ledgerAccount', `is needed with post code ${open}`);
    await requireOffset(platform, ledgerAccount, context);
    return ledgerAccount;
  }
  const found = await platform.db.read(context, (tx) => postCodes.find(tx, postCode));
  if (!found) throw noSuchCode(postCode);
  if ((ledgerAccount ?? found.ledgerAccount) === found.ledgerAccount) return found.ledgerAccount;
  throw invalid('ledgerAccount', `is ${found.ledgerAccount} under post code ${postCode}`);
}

/** The header that a request makes of an earlier one, or of the defaults. */
export async function headerFor(
  platform: ClearingPlatform,
  { asked, before }: { asked: Partial<Header>; before?: Header },
  context: Context,
): Promise<Header> {
  const { call } = platform;
  const { postingDate } = await call(deposits.getBusinessDay, {}, context);
  const mayBackdate = context.permissions?.includes('transactions.backdate') ?? true;
  if (asked.date && asked.date < postingDate && !mayBackdate) {
    throw new Refusal('forbidden', 'An earlier date needs the permission transactions.backdate.');
  }
  const branch = asked.branch ?? before?.branch ?? context.employee?.branch ?? bureau.MAIN_BRANCH;
  const branches = await call(bureau.listBranches, {}, context);
  if (!branches.items.some(({ number }) => number === branch)) {
    throw new Refusal('branch_not_found', `There is no branch ${branch}.`);
  }
  const postCode = asked.postCode ?? before?.postCode ?? clearing.OPEN_POST_CODE;
  const keepsAccount = before?.postCode === postCode && !asked.ledgerAccount;
  const { secondDescription = before?.secondDescription ?? null } = asked;
  return {
    ...{ branch, postCode, secondDescription, date: asked.date ?? before?.date ?? postingDate },
    ledgerAccount: keepsAccount
      ? before.ledgerAccount
      : await ledgerAccountOf(platform, { postCode, ledgerAccount: asked.ledgerAccount }, context),
    allowNegative: asked.allowNegative ?? before?.allowNegative ?? false,
    allowZero: asked.allowZero ?? before?.allowZero ?? false,
  };
}

export function postCodeHandlers(platform: ClearingPlatform): Handler[] {
  const { db, once } = platform;
  return [
    handle(clearing.setPostCode, async (terms, context) => {
      await requireOffset(platform, terms.ledgerAccount, context);
      return once(clearing.setPostCode.output, context, (tx) =>
        postCodes.put(tx, context, { key: terms.code, terms }),
      );
    }),

    handle(clearing.listPostCodes, (_, context) => db.read(context, (tx) => postCodes.list(tx))),

    handle(clearing.removePostCode, ({ code }, context) =>
      once(clearing.removePostCode.output, context, async (tx) => {
        const removed = await postCodes.remove(tx, context, code);
        if (removed) return removed;
        throw noSuchCode(code);
      }),
    ),
  ];
}
