/** Unix seconds in RFC 3339, in UTC. */
export function formatTime(seconds: number): string {
  return new Date(seconds * 1000).toISOString().replace('.000', '');
}

/** Unix seconds from their digits or from RFC 3339; undefined for anything else. */
export function parseTime(text: string): number | undefined {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  const day = /^(\d{4}-\d\d-\d\d)T\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)$/i.exec(text)?.[1];
  const seconds = Math.floor(Date.parse(text) / 1000);
  // JavaScript would read 30 February as a day in March.
  return day && !Number.isNaN(seconds) && formatTime(Date.parse(day) / 1000).startsWith(day) ? seconds : undefined;
}
