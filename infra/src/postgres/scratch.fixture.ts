import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import pg from 'pg';
import { startPostgres } from '../embedded/postgres-server.ts';
import { Placements } from '../placement/placements.ts';
import { newSecrets, randomToken } from '../secrets/secrets.ts';
import { Vault } from '../secrets/vault.ts';
import { createLog } from '../telemetry/log.ts';
import { Database } from './database.ts';
import { migrate, serviceUrl } from './migrations.ts';
import { Server } from './server.ts';

/** A real PostgreSQL for one test file. Its owner is no superuser, as on a managed server. */
export async function startScratch() {
  const folder = mkdtempSync(join(tmpdir(), 'estes-test-'));
  const password = randomToken();
  const postgres = await startPostgres(join(folder, 'postgres'), {
    password,
    log: createLog('silent'),
  });
  const superuser = new pg.Client(postgres.url);
  await superuser.connect();
  await superuser.query(`create role keeper login createrole password '${password}';
    alter database estes owner to keeper`);
  const ownerUrl = postgres.url.replace('//estes:', '//keeper:');
  const vault = new Vault(newSecrets());
  const servers = [];
  const serversFor = (schema) => {
    servers.push(new Server(serviceUrl(ownerUrl, schema, vault), schema));
    return new Map([['main', servers.at(-1)]]);
  };
  const placements = new Placements(serversFor('placement'));
  let creditUnions = 0;

  return {
    ...{ vault, placements },
    query: async (text) => (await superuser.query(text)).rows,
    /** A schema whose migrations are given as `{name: text}`. */
    schema(name, migrations) {
      const home = mkdtempSync(join(folder, name));
      for (const [migration, text] of Object.entries(migrations)) {
        mkdirSync(join(home, migration));
        writeFileSync(join(home, migration, 'migration.sql'), text);
      }
      return { name, migrations: pathToFileURL(`${home}/`) };
    },
    migrate: (...schemas) => migrate({ ownerUrl, home: true }, schemas, vault),
    database: (schema, committed = () => {}) =>
      new Database({ servers: serversFor(schema), placements, committed }),
    /** Gives the scope of a new credit union. */
    async settle() {
      const creditUnionId = `scratch-${++creditUnions}`;
      await placements.settle(creditUnionId, 'main');
      return { creditUnionId };
    },
    async discard() {
      await Promise.all([superuser.end(), ...servers.map((server) => server.close())]);
      await postgres.server.stop();
      rmSync(folder, { recursive: true, force: true, maxRetries: 20 });
    },
  };
}
