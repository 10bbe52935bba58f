import { writeNacha } from '@estes/ach';
import type { Cents, PlainDate } from '@estes/contracts';
import { syntheticRoutingNumber, type DemoCreditUnion } from './credit-unions.ts';
import { Dice } from './dice.ts';
import type { DemoMember } from './people.ts';

const OPERATOR = syntheticRoutingNumber(999);

const ORIGINATORS = {
  payroll: {
    batch: { companyName: 'SYNTHETIC WORKS', companyId: 'SYNTHETIC1', description: 'PAYROLL' },
    idModifier: 'A',
    transactionCode: '22',
    range: [900_00n, 2_400_00n],
  },
  bills: {
    batch: { companyName: 'SYNTHETIC POWER', companyId: 'SYNTHETIC2', description: 'UTILITY' },
    idModifier: 'B',
    transactionCode: '27',
    range: [40_00n, 180_00n],
  },
} as const;

export type AchFileKind = keyof typeof ORIGINATORS;

export interface AchFile {
  readonly upload: { readonly kind: 'ach'; readonly name: string; readonly content: Uint8Array };
  /** Each amount is positive, whether the file pays it or collects it. */
  readonly entries: readonly { readonly member: DemoMember; readonly amountCents: Cents }[];
}

interface Addressees {
  readonly creditUnion: DemoCreditUnion;
  readonly date: PlainDate;
  readonly members: readonly DemoMember[];
}

export const achFileName = (kind: AchFileKind, date: PlainDate): string =>
  `synthetic-${kind}-${date}.ach`;

/** A file as the ACH operator would deliver it, with an entry for each member's checking. */
export function achFile(kind: AchFileKind, { creditUnion, date, members }: Addressees): AchFile {
  const { batch, idModifier, transactionCode, range } = ORIGINATORS[kind];
  const [least, most] = range;
  const { id, routingNumber } = creditUnion;
  const entries = members.map((member) => ({
    member,
    amountCents: new Dice(id, member.serial, date, kind).cents(least, most),
  }));
  const text = writeNacha({
    ...{ destination: routingNumber, origin: OPERATOR, creationDate: date, idModifier },
    batches: [
      {
        ...{ ...batch, entryClass: 'PPD', effectiveDate: date, settlementDate: date },
        entries: entries.map(({ member: { checking, particulars }, amountCents }) => ({
          ...{ transactionCode, routingNumber, amountCents },
          accountNumber: checking.replaceAll('-', ''),
          name: `${particulars.firstName} ${particulars.lastName}`.toUpperCase(),
        })),
      },
    ],
  });
  const upload = {
    kind: 'ach',
    name: achFileName(kind, date),
    content: Buffer.from(text),
  } as const;
  return { upload, entries };
}
