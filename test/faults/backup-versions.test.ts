import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { loadBackup, writeBackup } from '../../infra/src/backup/backup-file.ts';
import { withScratch, withScratchFolder } from '../../infra/src/embedded/scratch.ts';
import { withSnapshotOn } from '../../infra/src/placement/snapshot.ts';
import { migrate } from '../../infra/src/postgres/migrations.ts';
import { newSecrets } from '../../infra/src/secrets/secrets.ts';
import { Vault } from '../../infra/src/secrets/vault.ts';
import { behindItsBack } from '../support/api.ts';

const FIRST = `
  create table business_days (credit_union_id text primary key, date date not null);
  create table notes (
    credit_union_id text not null, id bigint generated always as identity primary key,
    body text not null, dollars integer not null)`;
const SECOND = `
  alter table notes rename dollars to cents;
  update notes set cents = cents * 100`;
const AWKWARD = 'tab\t, line\n\\.\n, back\\slash, \\N, señor 💳';

/** The schemas of an Estes that has these migrations. */
function version(folder, ...migrations) {
  const root = join(folder, `version-${migrations.length}`);
  migrations.forEach((text, at) => {
    mkdirSync(join(root, `000${at + 1}`), { recursive: true });
    writeFileSync(join(root, `000${at + 1}`, 'migration.sql'), text);
  });
  return [{ name: 'deposits', migrations: pathToFileURL(`${root}/`) }];
}

test('a backup is migrated into a later Estes, and refused by an earlier one', async () => {
  const secrets = newSecrets();
  const vault = new Vault(secrets);
  const backUp = (url, file) =>
    withSnapshotOn(url, 'ours', (data) => writeBackup(file, data, vault));

  await withScratchFolder((folder) =>
    withScratch(console, async (scratch) => {
      const [earlier, later] = [version(folder, FIRST), version(folder, FIRST, SECOND)];
      const [oldFile, newFile] = [join(folder, 'old'), join(folder, 'new')];
      await scratch(async (postgresUrl) => {
        await migrate({ ownerUrl: postgresUrl, home: false }, earlier, vault);
        await behindItsBack({ postgresUrl }, `insert into placement.residents values ('ours')`);
        const fill = `insert into deposits.notes values ('ours', default, $1, 7), ('theirs', default, '', 9)`;
        await behindItsBack({ postgresUrl }, fill, [AWKWARD]);
        await backUp(postgresUrl, oldFile);
      });

      await scratch(async (postgresUrl) => {
        await loadBackup(oldFile, postgresUrl, { vault, schemas: later });
        await behindItsBack(
          { postgresUrl },
          `insert into deposits.notes values ('ours', default, 'next', 1)`,
        );
        expect(
          await behindItsBack(
            { postgresUrl },
            'select body, cents from deposits.notes order by id',
          ),
        ).toEqual([
          { body: AWKWARD, cents: 700 },
          { body: 'next', cents: 1 },
        ]);
        await backUp(postgresUrl, newFile);
      });

      await scratch(async (url) => {
        await expect(loadBackup(newFile, url, { vault, schemas: earlier })).rejects.toThrow(
          'has migration deposits/0002, which this version of Estes lacks',
        );
        const rehashed = new Vault({ ...secrets, hashKey: newSecrets().hashKey });
        await expect(loadBackup(newFile, url, { vault: rehashed, schemas: later })).rejects.toThrow(
          'another hashKey',
        );
      });
    }),
  );
});
