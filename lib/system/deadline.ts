let abandoned = false;

/** Whether work has outlived its deadline. It may hold the process open, although nothing waits for it. */
export const hasAbandonedWork = (): boolean => abandoned;

/** Fails with `late()` unless `work` ends in time. Its signal is then aborted, and it is left to itself. */
export async function within<T>(
  milliseconds: number,
  late: () => Error,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const ending = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const expired = new Promise<never>((_, failed) => {
    timer = setTimeout(() => {
      const error = late();
      abandoned = true;
      failed(error);
      ending.abort(error);
    }, milliseconds);
  });
  try {
    return await Promise.race([expired, work(ending.signal)]);
  } finally {
    clearTimeout(timer);
  }
}
