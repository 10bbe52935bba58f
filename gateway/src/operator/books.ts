import { BUREAU, bureau, ledger, systemContext } from '@estes/contracts';
import { Host, type Call, type Servers } from '@estes/infra';
import type { Installation } from './installation.ts';

/** Puts questions to the services over those servers, without waking their jobs or listeners. */
export async function consult<T>(
  { services, vault, telemetry }: Installation,
  postgres: Servers,
  work: (call: Call) => Promise<T>,
): Promise<T> {
  const host = new Host(await services(), { postgres, redisUrl: undefined, vault, telemetry });
  try {
    return await work(host.call);
  } finally {
    await host.stop();
  }
}

export interface Examined {
  /** Says what is wrong, if the books do not prove. */
  readonly fault: string | undefined;
  readonly creditUnion: bureau.CreditUnion | undefined;
}

/** Runs the proof on a copy. The bureau's own records hold no books. */
export async function examine(
  installation: Installation,
  copyUrl: string,
  creditUnionId: string,
): Promise<Examined> {
  if (creditUnionId === BUREAU) return { fault: undefined, creditUnion: undefined };
  const context = systemContext(creditUnionId);
  return consult(installation, new Map([['copy', copyUrl]]), async (call) => {
    const [first, ...others] = (await call(ledger.prove, {}, context)).differences;
    const more = others.length > 0 ? ` There are ${others.length} more differences.` : '';
    return {
      fault: first && `The books do not prove. ${first.detail}${more}`,
      creditUnion: await call(bureau.getCreditUnion, {}, context),
    };
  });
}
