import { clearScreenDown, createInterface, cursorTo, moveCursor } from 'node:readline';
import { IS_DUMB_TERMINAL, setStatusLine } from '../output.ts';
import { interrupt } from '../stopping.ts';

const HISTORY_LINES = 1000;

/** The lines that a person types, with editing and history. Output appears above the line being typed. */
export async function* promptLines(
  completions: readonly string[],
  stop: AbortSignal,
): AsyncGenerator<string> {
  const screen = process.stderr;
  const editor = createInterface({
    input: process.stdin,
    output: screen,
    prompt: '> ',
    historySize: HISTORY_LINES,
    completer: (line: string) => [line ? completions.filter((word) => word.startsWith(line)) : [], line],
    signal: stop,
  });
  const hide = (): void => {
    if (IS_DUMB_TERMINAL) return void screen.write('\r');
    moveCursor(screen, 0, -editor.getCursorPos().rows);
    cursorTo(screen, 0);
    clearScreenDown(screen);
  };
  const show = (): void => {
    // Readline redraws from where it believes the cursor is, which for a wrapped line is some rows down.
    screen.write('\n'.repeat(editor.getCursorPos().rows));
    editor.prompt(true);
  };
  setStatusLine({ hide, show });
  editor.on('SIGINT', interrupt).on('line', () => editor.prompt());
  // After Ctrl-Z and `fg`, readline leaves the input paused.
  editor.on('SIGCONT', () => editor.resume());
  editor.on('close', () => {
    hide();
    setStatusLine(undefined);
  });
  editor.prompt();
  yield* editor;
}
