/** Call it first: a signal that comes while starting is then obeyed once the start has finished. */
export function untilSignalled(): Promise<unknown> {
  return new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
}
