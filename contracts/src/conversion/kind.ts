/** A kind of import is one declaration here, and a handler of its `load` in the owning service. */
import { z } from 'zod';
import { command, type Command, type Input, type ServiceName } from '../messages/command.ts';
import { shapesOf, type Columns, type RowOf, type ShapesOf } from '../tabular/columns.ts';
import { accountNumber, memberNumber } from '../values/account-number.ts';
import type { Cents } from '../values/money.ts';
import { id } from '../values/text.ts';

/** All of one member's rows go in one batch, so this also bounds those. */
export const MAX_BATCH_ROWS = 500;

/** About one row. `field` is the key of a column, which staff are shown as its heading. */
const finding = z.object({ line: z.int(), field: z.string(), message: z.string() });
export type Finding = z.output<typeof finding>;

export const batchOutcome = z.object({
  /** When loading, these are rows that live work has overtaken since they were checked. */
  faults: z.array(finding),
  /** When loading, only what the check could not have said. */
  warnings: z.array(finding),
  /** The account that each row became, for the cross reference. */
  placed: z.array(z.object({ line: z.int(), account: accountNumber })),
});
export type BatchOutcome = z.output<typeof batchOutcome>;

/** A value that no two rows may share. */
export interface Distinct<Row> {
  readonly column: string;
  of(row: Row): string | undefined;
  /** Rows may share it if they agree in this too. */
  unlessSame?(row: Row): string;
  /** They may also share it under `acknowledgeDuplicates`. */
  readonly waivable?: true;
}

/** The columns `memberNumber` and `accountNumber` hold these. */
export type Numbered = 'member' | 'account';

const FOUND = { member: { member: memberNumber }, account: { account: accountNumber }, none: {} };
type Finds = keyof typeof FOUND;

interface Declaration<C extends Columns, F extends Finds> {
  readonly summary: string;
  readonly columns: C;
  /** What each row is about. It is looked up, and the handler is given Estes's own number. */
  readonly finds: F;
  /** The old numbers that go into the cross reference. */
  readonly keeps?: readonly Numbered[];
  readonly distinct?: readonly Distinct<RowOf<C>>[];
  /** What a row adds to the control total. */
  amount?(row: RowOf<C>): Cents;
  /** Lower goes first, and equals go in one batch. By default it is the member, or else the line. */
  rank?(row: RowOf<C>): number | undefined;
  /** Its rows mean something only together. */
  readonly whole?: true;
}

const batch = {
  importId: id,
  /** `check` changes nothing. `load` comes under an idempotency key, and never refuses a row. */
  mode: z.enum(['check', 'load']),
  acknowledgeDuplicates: z.boolean(),
};

type RowShape<C extends Columns, F extends Finds> = ShapesOf<C> &
  (typeof FOUND)[F] & { line: z.ZodInt };

export type Load<Row extends z.ZodType> = Command<
  z.ZodObject<typeof batch & { rows: z.ZodArray<Row> }, z.core.$strict>,
  typeof batchOutcome
>;

export interface Kind<C extends Columns, F extends Finds> extends Declaration<C, F> {
  readonly load: Load<z.ZodObject<RowShape<C, F>>>;
}

/** A kind, to those that work with all of them alike. */
export interface AnyKind extends Declaration<Columns, Finds> {
  readonly load: Load<z.ZodType>;
}

/** A row as its handler is given it. */
export type Row<K extends { load: Command }> =
  Input<K['load']> extends { rows: (infer Each)[] } ? Each : never;

export type Batch<Each> = z.output<z.ZodObject<typeof batch>> & { readonly rows: Each[] };

export function kind<C extends Columns, F extends Finds>(
  name: `${ServiceName}.${string}`,
  declaration: Declaration<C, F>,
): Kind<C, F> {
  const { columns, finds } = declaration;
  const shape: RowShape<C, F> = { ...shapesOf(columns), ...FOUND[finds], line: z.int() };
  const rows = z
    .array(z.object(shape) as z.ZodType as z.ZodObject<RowShape<C, F>>)
    .max(MAX_BATCH_ROWS);
  const load = command(name, { input: { ...batch, rows }, output: batchOutcome });
  return { ...declaration, load };
}

/** A refusal's sentence, as the cause that follows a row and a column. */
export const asCause = (detail: string): string =>
  detail.replace(/^[A-Z](?=[a-z ])/, (initial) => initial.toLowerCase()).replace(/\.$/, '');
