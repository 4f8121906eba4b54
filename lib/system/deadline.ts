let abandoned = false;

/** Whether work was given up. It may hold the process open, although nothing waits for it. */
export const hasAbandonedWork = (): boolean => abandoned;

export const abandonWork = (): void => void (abandoned = true);

/** Fails with `late()` unless `work` ends in time. Its signal is then aborted, and it is no longer waited for. */
export async function withDeadline<T>(
  milliseconds: number,
  late: () => Error,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const ending = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const expired = new Promise<never>((_, failed) => {
    timer = setTimeout(() => {
      const error = late();
      abandonWork();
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
