import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { Exit, Failure } from './failure.ts';
import { note } from './output.ts';

/** Reads a line from the terminal without showing it. */
export async function askPassphrase(): Promise<string> {
  if (!process.stdin.isTTY) {
    throw new Failure(Exit.Usage, '--passphrase needs a value when input is not a terminal');
  }
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
  const reader = createInterface({ input: process.stdin, output: nowhere, terminal: true });
  const cancel = () => process.exit(Exit.Interrupted);
  const ask = () => process.stderr.write('Passphrase: ');
  // After Ctrl-Z and `fg`, readline leaves the input paused. It turns the echo off only after this event.
  reader.on('SIGCONT', () => {
    reader.resume();
    queueMicrotask(ask);
  });
  ask();
  const passphrase = await reader.on('close', cancel).question('');
  reader.off('close', cancel).close();
  note('');
  return passphrase;
}
