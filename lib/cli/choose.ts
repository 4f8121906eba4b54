// Which tool is meant, in an executable that holds several.
import { basename } from 'node:path';

/** The name this program was started under, without a platform or an extension. */
export function startedAs(): string {
  // A single executable repeats its real path where Node puts the script's.
  const path = process.argv[1] === process.execPath ? process.argv0 : (process.argv[1] ?? '');
  return basename(path).replace(/(?:-(?:linux|darwin|windows)-\w+)?(?:\.exe|\.js)?$/i, '');
}

/** The tool that the program's name picks or else its first argument, which is then taken off the command line. */
export function chooseTool(tools: readonly string[]): string | undefined {
  if (tools.length === 0) return undefined;
  if (tools.includes(startedAs())) return startedAs();
  return tools.includes(process.argv[2] ?? '') ? process.argv.splice(2, 1)[0] : undefined;
}
