/** What a service may ask of whoever sent a command, beyond the permission of its route. */
import type { Context, OverrideGround } from './context.ts';
import type { Permission } from './permissions.ts';
import { Refusal } from './refusals.ts';

/** For what only some requests of a route need, such as back-dating. Estes's own work needs none. */
export function lacking({ permissions }: Context, permission: Permission): Refusal | undefined {
  if (!permissions || permissions.includes(permission)) return undefined;
  return new Refusal('forbidden', `This needs the permission ${permission}.`);
}

/** Refuses unless a supervisor who may approve on this ground has approved the request. */
export function unapproved(
  { override }: Context,
  ground: OverrideGround,
  why: string,
): Refusal | undefined {
  if (override?.grounds.includes(ground)) return undefined;
  const detail = `${why} A supervisor must approve this.`;
  return new Refusal('override_required', detail, [{ field: 'override', message: ground }]);
}
