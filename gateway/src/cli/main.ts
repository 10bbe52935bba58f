import { Command } from 'commander';
import { VERSION } from '../version.ts';
import type { CloseOptions } from './close.ts';
import { addConversion } from './conversion.ts';
import { dataOption, exchangeOption, jsonOption, portOption } from './options.ts';
import type { ProveOptions } from './prove.ts';
import { addSafekeeping } from './safekeeping.ts';
import type { ServeOptions } from './serve.ts';
import type { StartOptions } from './start.ts';
import type { TourOptions } from './tour.ts';

/** Each action loads its own code, so that a small command does not wait for every service. */
function program(): Command {
  const estes = new Command('estes')
    .description('Core banking for US credit unions')
    .version(VERSION)
    .showHelpAfterError('Run with --help to see the options.');

  estes
    .command('start')
    .description('run everything in one process, with its own PostgreSQL and Redis')
    .addOption(dataOption())
    .addOption(portOption('--port <n>', 'the HTTP port', 4100))
    .addOption(portOption('--iso-port <n>', 'the ISO 8583 port, always on loopback', 8583))
    .addOption(exchangeOption())
    .option('--host <address>', 'the address that HTTP listens on', '127.0.0.1')
    .option('--demo', 'add two synthetic credit unions, unless they are there')
    .action(async (options: StartOptions) => (await import('./start.ts')).start(options));

  estes
    .command('tour')
    .description('play the next business day of a running demo; exits 1 if anything is wrong')
    .addOption(dataOption())
    .action(async (options: TourOptions) => (await import('./tour.ts')).tour(options));

  estes
    .command('close')
    .description('close the business day, while cards keep working')
    .argument('<credit-union>', "the credit union's id")
    .option('--through <date>', 'the last date to close; the current business date by default')
    .addOption(dataOption())
    .addOption(jsonOption())
    .action(async (id: string, options: CloseOptions) =>
      (await import('./close.ts')).close(id, options),
    );

  estes
    .command('prove')
    .description("prove the ledger against members' balances; exits 1 if they differ")
    .argument('<credit-union>', "the credit union's id")
    .addOption(dataOption())
    .addOption(jsonOption())
    .action(async (id: string, options: ProveOptions) =>
      (await import('./prove.ts')).prove(id, options),
    );

  estes
    .command('ach')
    .description('work with ACH files')
    .command('inspect <file>')
    .description('check a NACHA file and total it, without a server; exits 1 unless it is valid')
    .addOption(jsonOption())
    .action(async (file: string, options: { json?: true }) =>
      (await import('./ach-inspect.ts')).inspect(file, options),
    );

  estes
    .command('serve')
    .description('run services against external PostgreSQL, Redis and Kafka')
    .argument('<service...>', 'gateway, the names of services, or all')
    .option('--host <address>', 'the address that HTTP and peers listen on', '127.0.0.1')
    .addOption(portOption('--port <n>', "the gateway's HTTP port", 4100))
    .addOption(
      portOption('--peer-port <n>', 'the port for other services, probes and metrics', 4200),
    )
    .option('--iso-host <address>', 'the address that cards listens on', '127.0.0.1')
    .addOption(portOption('--iso-port <n>', 'the ISO 8583 port', 8583))
    .addOption(exchangeOption())
    .action(async (names: string[], options: ServeOptions) =>
      (await import('./serve.ts')).serve(names, options),
    );

  estes
    .command('migrate')
    .description("bring a cluster's databases up to date, as their owner")
    .action(async () => (await import('./serve.ts')).migrateCluster());

  addConversion(estes);
  addSafekeeping(estes);
  return estes;
}

function describe(error: unknown): string {
  const { code, port } = error as { code?: string; port?: number };
  if (code === 'EADDRINUSE')
    return `Port ${port ?? ''} is in use. Choose another; --help lists the options.`;
  return error instanceof Error ? error.message : String(error);
}

export async function main(argv: readonly string[]): Promise<void> {
  try {
    await program().parseAsync(argv);
  } catch (error) {
    console.error(`estes: ${describe(error)}`);
    process.exitCode = 1;
  }
}
