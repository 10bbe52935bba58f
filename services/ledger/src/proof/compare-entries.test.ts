import fc from 'fast-check';
import { compareEntries, differingGroups, droppedEvent } from './compare-entries.ts';

const mark = (id) => ({ id, businessDate: '2027-03-05', amount: 12_34n, fingerprint: `of ${id}` });

test('a group differs when either side lacks it or has another digest', () => {
  const group = (prefix, entries, digest) => ({ prefix, entries, digest });

  expect(
    differingGroups(
      [group('00', 2, '7'), group('01', 2, '7'), group('02', 1, '7')],
      [group('00', 2, '7'), group('01', 2, '8'), group('03', 4, '7')],
    ),
  ).toEqual([
    { prefix: '01', entries: 2 },
    { prefix: '02', entries: 1 },
    { prefix: '03', entries: 4 },
  ]);
});

test('each entry is named for what befell it, and no other is', () => {
  const fate = fc.constantFrom('kept', 'lost', 'altered', 'doubled', 'forged');
  fc.assert(
    fc.property(fc.array(fate, { maxLength: 50 }), (fates) => {
      const idsOf = (...wanted) => fates.flatMap((each, id) => (wanted.includes(each) ? id : []));
      const journaled = [
        ...idsOf('kept', 'doubled', 'forged').map(mark),
        ...idsOf('doubled').map(mark),
        ...idsOf('altered').map((id) => ({ ...mark(id), fingerprint: 'another' })),
      ];

      const { missing, differences } = compareEntries(
        idsOf('kept', 'lost', 'altered', 'doubled').map(mark),
        journaled.map((entry, position) => ({ ...entry, position })),
      );

      const named = (kind) => differences.filter((d) => d.kind === kind).map((d) => d.entryId);
      expect(missing.map(({ id }) => id)).toEqual(idsOf('lost'));
      expect(named('altered_entry')).toEqual(idsOf('altered'));
      expect(named('unknown_entry')).toEqual([...idsOf('forged'), ...idsOf('doubled')]);
    }),
  );
});

test.each([
  [
    { found: [{ entryId: 'e1', position: 9 }], gone: [4] },
    9,
    'is in the outbox of deposits, at position 9',
  ],
  [{ found: [], gone: [4] }, 4, 'which has nothing at position 4'],
  [{ found: [], gone: [4, 6] }, null, 'which has nothing at positions 4, 6'],
  [{ found: [], gone: [] }, null, 'is not in the outbox of deposits'],
])('a dropped event has a position only when it is certain: %j', (whereabouts, position, words) => {
  expect(droppedEvent(mark('e1'), whereabouts)).toMatchObject({
    position,
    detail: expect.stringContaining(`${words}.`),
  });
});
