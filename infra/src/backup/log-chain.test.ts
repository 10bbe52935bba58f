import { needsBase, routeTo, segmentName, spentFiles } from './log-chain.ts';

const day = (number) => new Date(Date.UTC(2027, 2, number));
const base = (firstSegment, on) => ({
  file: `base ${firstSegment}`,
  firstSegment,
  finishedAt: day(on),
});
const segment = (number, on?) => ({ file: `segment ${number}`, number, reaches: on && day(on) });

const chain = {
  bases: [base(1, 1), base(4, 8)],
  segments: [segment(1, 2), segment(2), segment(3, 7), segment(4, 9), segment(6, 12)],
};

test('names segments as PostgreSQL does', () => {
  expect([255, 256].map(segmentName)).toEqual([
    '0000000100000000000000FF',
    '000000010000000100000000',
  ]);
});

test('recovers from the latest base before the instant, through the first segment past it', () => {
  expect(routeTo([chain], day(5))).toEqual({
    base: chain.bases[0],
    segments: chain.segments.slice(0, 3),
  });
  expect(routeTo([chain], day(9))).toEqual({ base: chain.bases[1], segments: [chain.segments[3]] });
});

test('does not recover across a gap', () => {
  expect(routeTo([chain], day(10)).refused).toMatch(/only 2027-03-09.*segment 0+10+5$/);
});

test("takes a rebuilt server's log once it has a base", () => {
  const rebuilt = { bases: [base(1, 20)], segments: [segment(1, 22)] };

  expect(routeTo([rebuilt, chain], day(21)).segments).toEqual(rebuilt.segments);
  expect(routeTo([rebuilt, chain], day(9)).base).toBe(chain.bases[1]);
});

test('wants a base at first, each week, and after log has been lost', () => {
  expect(needsBase({ bases: [], segments: [] }, 1, day(1))).toBe(true);
  expect(needsBase(chain, 5, day(14))).toBe(false);
  expect(needsBase(chain, 5, day(15))).toBe(true);
  expect(needsBase(chain, 7, day(14))).toBe(true);
});

test('lets a base and its log go once a later base is 14 days old', () => {
  expect(spentFiles(chain, day(21))).toEqual([]);
  expect(spentFiles(chain, day(22))).toEqual(['base 1', 'segment 1', 'segment 2', 'segment 3']);
});
