/** Call it first: a signal that comes while starting is then obeyed once the start has finished. */
export function untilSignalled(): Promise<unknown> {
  return new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
}

/** For work that is safe to cut short. Unlike dying of the signal, an exit clears scratch folders. */
export function exitOnSignal(): void {
  void untilSignalled().then(() => process.exit(130));
}
