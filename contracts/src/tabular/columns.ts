import { z } from 'zod';
import type { Form } from './cell.ts';

/** One declaration reads a column, writes its template and describes it. */
export interface Column<Shape extends z.ZodType = z.ZodType> extends Form<Shape> {
  readonly heading: string;
  readonly aliases: readonly string[];
  /** What a file must have: a value in every row, only the heading, or nothing. */
  readonly needs: 'value' | 'heading' | 'nothing';
  readonly about: string;
}

export type Columns = Readonly<Record<string, Column>>;
export type ShapesOf<C extends Columns> = { -readonly [Key in keyof C]: C[Key]['shape'] };
export type RowOf<C extends Columns> = z.output<z.ZodObject<ShapesOf<C>>>;

/** The heading that a template has, then any others that are understood. */
type Headings = readonly [string, ...string[]];

export function required<S extends z.ZodType>(
  [heading, ...aliases]: Headings,
  form: Form<S>,
  note = '',
): Column<S> {
  const choices = form.shape instanceof z.ZodEnum ? `One of: ${form.shape.options.join(', ')}` : '';
  const about = [note, choices].filter(Boolean).join('. ');
  return { ...form, heading, aliases, about, needs: 'value' };
}

export function optional<S extends z.ZodType>(
  headings: Headings,
  form: Form<S>,
  about = '',
): Column<z.ZodOptional<S>> {
  return { ...required(headings, form, about), shape: form.shape.optional(), needs: 'nothing' };
}

/** A column that every file has, though some rows leave it blank. */
export function expected<S extends z.ZodType>(
  headings: Headings,
  form: Form<S>,
  about = '',
): Column<z.ZodOptional<S>> {
  return { ...optional(headings, form, about), needs: 'heading' };
}

export function shapesOf<C extends Columns>(columns: C): ShapesOf<C> {
  const shapes = Object.entries(columns).map(([key, { shape }]) => [key, shape]);
  return Object.fromEntries(shapes) as ShapesOf<C>;
}

export const rowShapeOf = <C extends Columns>(columns: C): z.ZodObject<ShapesOf<C>> =>
  z.object(shapesOf(columns));

/** CSV with only its headings, so that no sample row can be loaded by mistake. */
export function templateOf(columns: Columns): string {
  const headings = Object.values(columns).map(({ heading }) => heading);
  return `${headings.join(',')}\r\n`;
}
