import { z } from 'zod';
import type { Permission } from './permissions.ts';
import type { RefusalCode } from './refusals.ts';
import { content } from './shapes.ts';

export const SERVICES = [
  'bureau',
  'members',
  'deposits',
  'loans',
  'router',
  'cards',
  'clearing',
  'ach',
  'ledger',
  'scheduling',
  'compliance',
] as const;
export type ServiceName = (typeof SERVICES)[number];

export type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

/** How the outside reaches a command. Input fields come from the path, then the query or body. */
export interface Route {
  /** `~` stands for `/v1/credit-unions/{creditUnionId}`. */
  readonly at: `${Method} ${'~' | '/v1'}${string}`;
  readonly summary: string;
  /** `anyone` needs no token, and `any_employee` only to be signed in. */
  readonly permission: Permission | 'anyone' | 'any_employee';
  /** Answers 201 rather than 200. */
  readonly creates?: true;
  /** Needs an Idempotency-Key. */
  readonly movesMoney?: true;
  /** The body is a file of at most this size, and becomes the input's `content`. */
  readonly uploadLimitBytes?: number;
  /** The output is a `download`, sent as this media type. */
  readonly downloadType?: string;
  /** Beyond those that any request may get. */
  readonly refusals?: readonly RefusalCode[];
}

/** A request that needs an answer. */
export interface Command<I extends z.ZodObject = z.ZodObject, O extends z.ZodType = z.ZodType> {
  readonly name: string;
  readonly service: ServiceName;
  readonly input: I;
  readonly output: O;
  /** Without a route, only other services can call it. */
  readonly route?: Route;
  /**
   * Runs as a durable job, which outlives a crash. Over HTTP a `long` one answers 202 unless
   * asked to wait, and a `brief` one is always waited for.
   */
  readonly job?: 'long' | 'brief';
}

export type Input<C extends Command> = z.output<C['input']>;
export type Output<C extends Command> = z.output<C['output']>;

const declared = new Map<string, Command>();

/** The one declaration that gives a command its types, validation, permission, route and docs. */
export function command<Shape extends z.ZodRawShape, O extends z.ZodType>(
  name: `${ServiceName}.${string}`,
  declaration: { input: Shape; output: O } & Pick<Command, 'route' | 'job'>,
): Command<z.ZodObject<Shape, z.core.$strict>, O> {
  if (declared.has(name)) throw new Error(`The command ${name} is declared twice.`);
  // Strict, because a misspelt field in a request about money must not pass unnoticed.
  const made = {
    ...declaration,
    name,
    service: serviceOf(name),
    input: z.strictObject(declaration.input),
  };
  declared.set(name, made);
  return made;
}

/** Its input has a file's bytes, which travel beside the rest. */
export const takesContent = ({ input }: Command): boolean => input.shape.content === content;

export function allCommands(): Command[] {
  return [...declared.values()];
}

export function commandNamed(name: string): Command | undefined {
  return declared.get(name);
}

export function serviceOf(name: `${ServiceName}.${string}`): ServiceName {
  return name.slice(0, name.indexOf('.')) as ServiceName;
}
