// A program on a real terminal, which needs python3.
const DRIVER = `
import os, pty, sys
child, terminal = pty.fork()
if child == 0: os.execvp('bash', ['bash', '-c', sys.argv[1]])
line = b''
while not line.endswith(b'\\n'): line += os.read(terminal, 1)
print(line.decode().strip())
if sys.argv[2]: os.write(terminal, sys.argv[2].encode())
print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))`;

/** Runs a line of bash, and types `keys` once it has printed a line. A `status` of -2 is death by SIGINT. */
exports.onTerminal = async (place, command, keys = '') => {
  const [line, status] = (await place.output(['python3', '-c', DRIVER, command, keys])).split('\n');
  return { line, status: Number(status) };
};
