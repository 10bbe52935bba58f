/** What an employee's request goes through that an API client's does not. */
import {
  bureau,
  isRefusal,
  overrideGround,
  Refusal,
  type Context,
  type MemberNumber,
  type Problem,
} from '@estes/contracts';
import type { Call, Logger } from '@estes/infra';
import { z } from 'zod';
import { membersNamed } from './named-members.ts';
import type { Endpoint } from './routes.ts';

export interface StaffRequest {
  readonly endpoint: Endpoint;
  /** Without the query, which may hold a tax id. */
  readonly path: string;
  readonly input: Record<string, unknown>;
  readonly fingerprint: string;
  readonly overrideId: string | undefined;
  readonly hiddenMembers: readonly MemberNumber[];
  readonly context: Context;
}

class AwaitingApproval extends Refusal {
  readonly #overrideId: string;

  constructor({ code, message, errors }: Refusal, overrideId: string) {
    super(code, message, errors);
    this.#overrideId = overrideId;
  }

  override toProblem(): Problem {
    return { ...super.toProblem(), overrideId: this.#overrideId };
  }
}

/** Routes about staff are not: they may list members, but hold nothing of a member's. */
export const isSupervised = ({ ofCreditUnion, route: { permission } }: Endpoint): boolean =>
  ofCreditUnion && !/^(anyone|any_employee|staff\..*)$/.test(permission);

/** Grounds add up, so that one approval can cover a request that meets several in turn. */
async function askForOverride(
  call: Call,
  { endpoint, path, input, fingerprint, context }: StaffRequest,
  { refusal, members }: { refusal: Refusal; members: MemberNumber[] },
): Promise<Refusal> {
  const named = refusal.errors?.flatMap(
    ({ message }) => overrideGround.safeParse(message).data ?? [],
  );
  const refused = {
    ...{ request: `${endpoint.method} ${path}`, fingerprint, members, why: refusal.message },
    amount: typeof input.amount === 'bigint' ? input.amount : null,
    grounds: [...new Set([...(context.override?.grounds ?? []), ...(named ?? [])])],
  };
  const { id } = await call(bureau.requestOverride, refused, context);
  return new AwaitingApproval(refusal, id);
}

/** Leaves out of a list the items that name a hidden member. Its cursor stays good. */
function withoutHidden<T>({ endpoint, hiddenMembers }: StaffRequest, output: T): T {
  const { output: shape } = endpoint.command;
  const list: unknown = shape instanceof z.ZodObject ? shape.shape.items : undefined;
  if (hiddenMembers.length === 0 || !(list instanceof z.ZodArray)) return output;
  const page = output as T & { items: unknown[] };
  const isShown = (item: unknown): boolean =>
    !membersNamed(list.element, item).some((member) => hiddenMembers.includes(member));
  return { ...page, items: page.items.filter(isShown) };
}

/** Spends the request's override, screens the members that it concerns, and then lets it run. */
export async function supervise<T>(
  { call, log }: { call: Call; log: Logger },
  request: StaffRequest,
  run: (context: Context) => Promise<T>,
): Promise<T> {
  const { endpoint, input, fingerprint, overrideId: id } = request;
  const { command, method, parameters } = endpoint;
  if (!isSupervised(endpoint)) return run(request.context);
  const override = id
    ? await call(bureau.useOverride, { id, fingerprint }, request.context)
    : undefined;
  const context = { ...request.context, override };
  // The deadline is for money to begin moving, and must not hide what became of it.
  const afterwards = { ...context, deadline: undefined };

  let members = membersNamed(command.input, input);
  const screen = async (): Promise<void> => {
    const purpose = method === 'GET' ? 'inquiry' : 'change';
    if (members.length > 0) await call(bureau.screenMembers, { members, purpose }, context);
  };

  let output: T;
  try {
    await screen();
    output = await run(context);
    if (method === 'GET' && members.length === 0) {
      if (parameters.length === 0) return withoutHidden(request, output);
      // Only the answer says whose a card is, or anything else that is read by its id.
      members = membersNamed(command.output, output);
      await screen();
    }
  } catch (refusal) {
    if (!isRefusal(refusal, 'override_required')) throw refusal;
    throw await askForOverride(call, { ...request, context: afterwards }, { refusal, members });
  }

  if (members.length > 0) {
    // The work is done, so its answer must not be lost for the sake of a convenience.
    await call(bureau.noteMembers, { members }, afterwards).catch((error: unknown) => {
      log.warn({ err: error }, "A session's recent members were not noted");
    });
  }
  return output;
}
