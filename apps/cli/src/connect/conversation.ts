import { type CloseResult, type NodeSocket, UsageError } from 'framewire';
import { describeClose, describeOpening } from '../dial.ts';
import { Exit, type ExitCode, Failure, fileFailure, reportFailure } from '../failure.ts';
import { counted } from '../format.ts';
import { note, outputClosed, outputReady, paint } from '../output.ts';
import { catchInterrupts, fired, interrupted, pause, stopOn } from '../stopping.ts';
import { readLines } from './lines.ts';
import { promptLines } from './prompt.ts';
import { REPLY_WAIT_MS, Replies } from './replies.ts';
import { LineSender, SLASH_COMMANDS } from './sender.ts';
import { View, type ViewFlags } from './view.ts';

export interface ConversationFlags extends ViewFlags {
  execute?: string[];
  /** In seconds. */
  wait?: number;
  slash?: boolean;
  encoding?: string;
  binary?: boolean;
}

// Normal, going away, and a Close with no code.
const QUIET_CLOSE_CODES = [1000, 1001, 1005];
// Long enough to read a line that is waiting when the connection closes, and so to report it as unsent.
const UNSENT_INPUT_MS = 100;

async function* pipedInput(): AsyncGenerator<Buffer> {
  try {
    yield* process.stdin;
  } catch (error) {
    throw fileFailure('read the input', error);
  }
}

/** One open connection: input goes out while replies are printed, until either side has had enough. */
export class Conversation {
  readonly #ws: NodeSocket;
  readonly #flags: ConversationFlags;
  readonly #interactive: boolean;
  readonly #sender: LineSender;
  readonly #replies = new Replies();
  readonly #stop = stopOn(interrupted, outputClosed);
  #inputError: unknown;

  constructor(ws: NodeSocket, flags: ConversationFlags) {
    this.#ws = ws;
    this.#flags = flags;
    this.#interactive = Boolean(process.stdin.isTTY && process.stderr.isTTY && !flags.execute);
    this.#sender = new LineSender(ws, flags.slash ?? this.#interactive, () => this.#replies.onSent());
  }

  async run(): Promise<ExitCode> {
    const ws = this.#ws;
    catchInterrupts();
    ws.once('close', () => this.#stop.abort());
    if (this.#interactive) {
      const keys = this.#flags.slash === false ? 'Ctrl-C quits.' : '/help lists the commands. Ctrl-C quits.';
      note(paint('green', describeOpening(ws), process.stderr));
      note(paint('dim', `Each line is sent as a message. ${keys}`, process.stderr));
    }
    const printing = this.#printReplies(new View(ws, this.#flags, this.#interactive));
    const sending = this.#sendAndWait();
    await Promise.race([sending, fired(this.#stop.signal)]);
    this.#stop.abort();
    const result = await ws.close();
    await printing;
    await Promise.race([sending, pause(UNSENT_INPUT_MS, interrupted)]);
    return this.#conclude(result);
  }

  async #printReplies(view: View): Promise<void> {
    const messages = this.#ws.messages();
    for (;;) {
      // Whatever ended the connection is in the close result too.
      const next = await messages.next().catch(() => undefined);
      if (!next || next.done) return;
      this.#replies.onReceived();
      view.showMessage(next.value);
      await outputReady();
    }
  }

  async #sendAndWait(): Promise<void> {
    try {
      await (this.#interactive ? this.#sendTyped() : this.#sendScripted());
    } catch (error) {
      // The lines before a bad one were sent, so their replies are still awaited.
      this.#inputError = error;
    }
    const { signal } = this.#stop;
    const { wait, execute } = this.#flags;
    if (wait === Infinity) await fired(signal);
    else if (wait !== undefined) await pause(wait * 1000, signal);
    else if (execute) await pause(REPLY_WAIT_MS, signal);
    else if (!this.#interactive && !(this.#inputError && this.#ws.stats.messagesSent === 0)) {
      await this.#replies.waitForSilence(this.#ws, signal);
    }
  }

  async #sendTyped(): Promise<void> {
    for await (const line of promptLines(SLASH_COMMANDS, this.#stop.signal)) {
      // Not awaited, so that a person can go on while a Pong is missing. A typing mistake ends nothing.
      this.#sender.send(line).catch(reportFailure);
    }
  }

  async #sendScripted(): Promise<void> {
    const { binary, execute, encoding } = this.#flags;
    if (binary) {
      this.#replies.onSent();
      return this.#ws.sendStream(pipedInput(), { type: 'binary' });
    }
    let lineNumber = 0;
    for await (const line of execute ?? readLines(pipedInput(), encoding)) {
      lineNumber++;
      try {
        await this.#sender.send(line);
      } catch (error) {
        if (error instanceof Failure || error instanceof UsageError) {
          throw new Failure(Exit.BadData, `Line ${lineNumber} of the input: ${error.message.split('\n')[0]}`);
        }
        throw new Failure(
          Exit.BadEnd,
          `The connection closed before line ${lineNumber} of the input was sent`,
        );
      }
    }
  }

  #conclude(result: CloseResult): ExitCode {
    if (outputClosed.aborted) return Exit.Success;
    if (interrupted.aborted && !this.#interactive) return Exit.Interrupted;
    if (result.error) throw result.error;
    const byPeer = result.initiator === 'peer';
    if (byPeer && !QUIET_CLOSE_CODES.includes(result.code))
      throw new Failure(Exit.BadEnd, describeClose(result));
    if (this.#interactive || byPeer) note(describeClose(result));
    if (this.#inputError) throw this.#inputError;
    const { messagesDropped } = this.#ws.stats;
    if (messagesDropped > 0)
      note(`Discarded ${counted(messagesDropped, 'message')} that came while closing.`);
    if (this.#replies.noneCame && !this.#interactive && !byPeer && this.#flags.wait === undefined) {
      note('No reply came. --wait SECONDS waits longer.');
    }
    return Exit.Success;
  }
}
