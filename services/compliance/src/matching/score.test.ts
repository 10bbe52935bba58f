import { scoreOfOrganizations } from './score.ts';

test('an organization scores 100 against its own name, whatever its words weigh', () => {
  const side = { paired: [{ text: 'quixote' }], unpaired: [] };
  for (let rarity = 2; rarity < 200; rarity++) {
    const alignment = { ours: side, theirs: side, likeness: 1 };
    expect(scoreOfOrganizations(alignment, () => Math.log(rarity))).toBe(100);
  }
});
