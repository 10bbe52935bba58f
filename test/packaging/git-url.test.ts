import { emptyFolder, expectDemoToWork, freshCopy, sh } from './shell.ts';

test('a git URL installs in an empty folder and plays the demo', async () => {
  const repository = await freshCopy();
  const author = '-c user.name=test -c user.email=test@example.com -c commit.gpgsign=false';
  await sh(repository, `git init -q && git add -A && git ${author} commit -q --no-verify -m Test`);

  const folder = emptyFolder();
  await sh(folder, `npm install --prefix . git+file://${repository}`);
  await expectDemoToWork(folder);
});
