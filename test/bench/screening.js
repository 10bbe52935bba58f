// Recall on altered names from the SDN list, and the false-hit rate on ordinary ones.
// With --members N, it then times a full scan of that many through a running Estes.
import { existsSync, readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { entriesOf, noFiles } from '../../services/compliance/dist/lists/entries.js';
import { readList } from '../../services/compliance/dist/lists/read.js';
import { Matcher, USUAL_MATCHING } from '../../services/compliance/dist/matching/matcher.js';
import { ALTERATIONS, dice, ORDINARY } from './screening-names.js';
import { timeScan } from './screening-scan.js';

const { values: options } = parseArgs({
  options: {
    list: { type: 'string', default: '../shared/data/ofac' },
    seed: { type: 'string', default: '2' },
    altered: { type: 'string', default: '2000' },
    ordinary: { type: 'string', default: '20000' },
    members: { type: 'string', default: '0' },
    show: { type: 'boolean', default: false },
  },
});
const THRESHOLDS = [80, USUAL_MATCHING.threshold, 90];
const KINDS = ['sdn', 'alt', 'add'];

if (!existsSync(`${options.list}/sdn.csv`)) {
  console.log(`Skipped: ${options.list} has no sdn.csv. Name OFAC's files with --list FOLDER.`);
  process.exit();
}
const uploads = KINDS.map((kind) => [kind, readFileSync(`${options.list}/${kind}.csv`)]);
const files = noFiles();
for (const [kind, bytes] of uploads) Object.assign(files, (await readList(kind, bytes)).files);
const entries = entriesOf(files);
const matcher = await Matcher.of(entries);

const listed = (type) =>
  entries
    .filter((entry) => entry.type === type)
    .flatMap(({ entry, name, aliases }) =>
      [{ name }, ...aliases.filter(({ weak }) => !weak)].map(({ name }) => ({ entry, name })),
    );
const LISTED = { person: listed('individual'), organization: listed('entity') };

/** Prints the share of the cases that `counts`, at each threshold. */
function measure(title, cases, counts, { showing }) {
  const shares = THRESHOLDS.map((threshold) => {
    const results = cases.map((each) => {
      const matches = matcher.find(each.name, { ...USUAL_MATCHING, threshold });
      return { ...each, matches, counted: counts(matches, each) };
    });
    if (options.show && threshold === USUAL_MATCHING.threshold) {
      for (const each of results.filter(({ counted }) => counted === showing).slice(0, 6)) {
        const [match] = each.matches;
        const other = each.from ?? `${(match.alias ?? match).name} (${match.score})`;
        console.log(`      ${each.name.name}  |  ${other}`);
      }
    }
    return results.filter(({ counted }) => counted).length / cases.length;
  });
  const percents = shares.map((share) => `${(100 * share).toFixed(2)}%`.padStart(9));
  console.log(title.padEnd(52) + percents.join(''));
}

const heading = (title) =>
  console.log(`\n${title.padEnd(52)}${THRESHOLDS.map((at) => String(at).padStart(9)).join('')}`);

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}, seed ${options.seed}`);
console.log(`${entries.length} entries, ${files.alt.length} aliases`);

heading(`Recall on ${options.altered} names each, at threshold`);
for (const [kind, alterations] of Object.entries(ALTERATIONS)) {
  for (const [title, alter] of Object.entries(alterations)) {
    const [random, cases] = [dice(`${options.seed} ${kind} ${title}`), []];
    while (cases.length < Number(options.altered)) {
      const { entry, name: from } = random.pick(LISTED[kind]);
      const name = alter(from, random);
      if (name) cases.push({ entry, from, name: { kind, ...name } });
    }
    const found = (matches, { entry }) => matches.some((match) => match.entry === entry);
    measure(`${kind}: ${title}`, cases, found, { showing: false });
  }
}

heading(`False hits on ${options.ordinary} names each, at threshold`);
for (const [title, invent] of Object.entries(ORDINARY)) {
  const random = dice(`${options.seed} ${title}`);
  const cases = Array.from({ length: Number(options.ordinary) }, () => ({ name: invent(random) }));
  measure(title, cases, (matches) => matches.length > 0, { showing: true });
}

if (Number(options.members) > 0) await timeScan(uploads, Number(options.members), options.seed);
