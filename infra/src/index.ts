// For services
export { v7 as newId } from 'uuid';
export { audit, type Amendment } from './audit/audit.ts';
export * from './commands/answers.ts';
export {
  acceptJob,
  awaitJob,
  handle,
  internalError,
  startJob,
  type Call,
  type Handler,
} from './commands/bus.ts';
export * from './events/consumer.ts';
export { outboxHead } from './events/outbox.ts';
export * from './jobs/job-handler.ts';
export { queueJobIn } from './jobs/job-store.ts';
export type { Database, Work } from './postgres/database.ts';
export { insertInto, rowsOf, sql, type Sql } from './postgres/sql.ts';
export type { Scope, Transaction } from './postgres/transaction.ts';
export type { Cache, Versioned } from './redis/cache.ts';
export { Vault } from './secrets/vault.ts';
export * from './service.ts';
export * from './tabular/faults.ts';
export { broken, sourceOfBytes, type Grid, type Source } from './tabular/source.ts';
export { MAX_TABLE_ROWS, openTable, type SetAside, type Table } from './tabular/table.ts';
export * from './tabular/text.ts';
export * from './tabular/unheaded.ts';
export { observeGauges } from './telemetry/gauges.ts';
export type { Logger } from './telemetry/log.ts';
export * from './telemetry/telemetry.ts';
export * from './work/batcher.ts';
export { frugally } from './work/frugally.ts';
export { Turns } from './work/turns.ts';

// For whatever hosts them
export * from './cluster/settings.ts';
export * from './embedded/data-folder.ts';
export { ChildServer, freePort } from './embedded/child.ts';
export { startPostgres } from './embedded/postgres-server.ts';
export { startRedis } from './embedded/redis-server.ts';
export * from './host.ts';
export { migrate } from './postgres/migrations.ts';
export * from './secrets/secrets.ts';

// For an operator's commands
export * from './operator.ts';
