import { conversion, type Context, type Fault } from '@estes/contracts';
import type { Report } from '@estes/infra';
import type { ClearingPlatform } from '../platform.ts';
import type { Import } from './import-store.ts';
import type { StagedBatch } from './staged-rows.ts';

/** What each step of an import's job has to hand. */
export interface Run {
  readonly platform: ClearingPlatform;
  readonly context: Context;
  readonly report: Report;
}

/** Names each finding's column as the template does. */
export function headed({ kind }: Import, findings: readonly conversion.Finding[]): Fault[] {
  const { columns } = conversion.KINDS[kind];
  return findings.map((each) => ({ ...each, field: columns[each.field]?.heading ?? each.field }));
}

/** Hands a batch to the service that owns its kind. Loading it again gets the first answer. */
export function handOver(
  { platform: { call, vault }, context }: Run,
  { id: importId, kind, acknowledgeDuplicates }: Import,
  { mode, rows, lastRank }: StagedBatch & { mode: 'check' | 'load' },
): Promise<conversion.BatchOutcome> {
  const { load } = conversion.KINDS[kind];
  const key = vault.digestId('import batch', importId, String(lastRank));
  const idempotency = mode === 'load' ? { key, fingerprint: key } : undefined;
  const batch = load.input.parse({ importId, mode, acknowledgeDuplicates, rows });
  return call(load, batch, { ...context, idempotency });
}
