import { addAbortSignal } from 'node:stream';
import { type Command, InvalidArgumentError } from 'commander';
import { FrameParser, type FrameParserStats } from 'framewire/framing';
import { Exit, type ExitCode, Failure, fileFailure } from '../failure.ts';
import { counted, escapeControls } from '../format.ts';
import { note, outputClosed, outputReady, print } from '../output.ts';
import { catchInterrupts, interrupted, stopOn } from '../stopping.ts';
import { integer } from '../values.ts';
import { type Input, openInput, RepairFile } from './files.ts';
import { JSON_LINES, TABLE } from './listing.ts';
import { Progress } from './progress.ts';
import { RecentBytes } from './recent-bytes.ts';

interface InspectFlags {
  repair?: string;
  json?: boolean;
  quiet?: boolean;
  magic?: Uint8Array;
  maxPayloadBytes?: number;
}

const HEADER_BYTES = 32;
// A frame may begin within the last bytes of the one before it.
const OVERLAP_BYTES = 3;

function magicBytes(text: string): Uint8Array {
  const digits = text.replace(/\s+/g, '');
  if (/^[\da-f]{8}$/i.test(digits)) return Buffer.from(digits, 'hex');
  throw new InvalidArgumentError('Give four bytes in hex, such as f7465752.');
}

export function addInspectFlags(command: Command): Command {
  return command
    .option('--repair <out>', 'write the intact frames to this file')
    .option('--json', 'print a JSON line for each frame, damaged stretch and gap')
    .option('-q, --quiet', 'list only damage and gaps')
    .option('--magic <hex>', "the stream's four magic bytes (default: f7465752)", magicBytes)
    .option(
      '--max-payload-bytes <n>',
      'the largest payload to take (default: 16 MiB)',
      integer(1, 2 ** 32 - 1),
    );
}

/** Parses the input chunk by chunk, and holds what each chunk gave until it is written. */
class Inspection {
  readonly #flags: InspectFlags;
  readonly #listing;
  readonly #recent = new RecentBytes();
  readonly parser: FrameParser;
  #lines: string[] = [];
  #headed = false;
  readBytes = 0;
  sawTooLarge = false;

  constructor(flags: InspectFlags) {
    this.#flags = flags;
    this.#listing = flags.json ? JSON_LINES : TABLE;
    this.parser = new FrameParser({
      magic: flags.magic,
      maxPayloadBytes: flags.maxPayloadBytes,
      onGap: (gap) => this.#lines.push(this.#listing.gap(gap)),
      onDamage: (damage) => {
        this.sawTooLarge ||= damage.cause === 'too-large';
        this.#lines.push(this.#listing.damage(damage));
      },
    });
  }

  push(chunk: Uint8Array): void {
    this.readBytes += chunk.length;
    this.#recent.push(chunk);
    this.parser.push(chunk);
  }

  /** Lists and copies every frame that is ready. */
  async drain(repair: RepairFile | undefined): Promise<void> {
    const intact: Uint8Array[] = [];
    for (const frame of this.parser) {
      const end = this.readBytes - this.parser.bufferedBytes;
      const start = end - HEADER_BYTES - frame.payload.length;
      if (!this.#flags.quiet) this.#lines.push(this.#listing.frame(start, frame));
      if (repair) for (const piece of this.#recent.take(start, end)) intact.push(piece);
    }
    this.#recent.forgetBefore(this.readBytes - this.parser.bufferedBytes - OVERLAP_BYTES);
    if (intact.length > 0) await repair?.append(intact);
    if (this.#lines.length === 0) return;
    if (!this.#headed && !this.#flags.quiet && this.#listing.heading) print(this.#listing.heading);
    this.#headed = true;
    print(this.#lines.join('\n'));
    this.#lines = [];
    await outputReady();
  }
}

async function readAll(input: Input, inspection: Inspection, repair: RepairFile | undefined): Promise<void> {
  // A repair goes on after `| head` has left, or its file would be cut short without a word.
  const { signal } = repair ? stopOn(interrupted) : stopOn(interrupted, outputClosed);
  const progress = new Progress(input.stats.isFile() ? input.stats.size : 0);
  try {
    for await (const chunk of addAbortSignal(signal, input.stream)) {
      inspection.push(chunk);
      await inspection.drain(repair);
      progress.update(inspection.readBytes, inspection.parser.stats.frames);
    }
    inspection.parser.end();
    await inspection.drain(repair);
  } catch (error) {
    if (error instanceof Failure) throw error;
    if (!signal.aborted) throw fileFailure(`read ${input.name}`, error);
  } finally {
    progress.end();
    await repair?.close();
  }
}

function summaryOf({ frames, damages, skippedBytes, gaps }: FrameParserStats, readBytes: number): string {
  const damage =
    damages === 0 ? 'no damage' : `${counted(skippedBytes, 'byte')} damaged in ${counted(damages, 'place')}`;
  return `${counted(frames, 'frame')} in ${counted(readBytes, 'byte')}, ${damage}, ${counted(gaps, 'gap')}`;
}

export async function runInspect(path: string, flags: InspectFlags): Promise<ExitCode> {
  const inspection = new Inspection(flags);
  const input = await openInput(path);
  const repair = flags.repair === undefined ? undefined : await RepairFile.open(flags.repair, input);
  catchInterrupts();
  await readAll(input, inspection, repair);
  if (outputClosed.aborted && !repair) return Exit.Success;

  const { stats } = inspection.parser;
  note(summaryOf(stats, inspection.readBytes));
  if (inspection.sawTooLarge)
    note('Frames that are too large were skipped. --max-payload-bytes raises the limit.');
  const holdsNoFrames = stats.frames === 0 && stats.damages > 0;
  if (holdsNoFrames) note('This may not be a file of Frames, or it may need --magic.');
  if (repair) note(escapeControls(`Wrote ${counted(stats.frames, 'frame')} to ${repair.path}`));
  if (interrupted.aborted) {
    note('Interrupted before the end of the input.');
    return Exit.Interrupted;
  }
  const isSound = repair ? !holdsNoFrames : stats.damages + stats.gaps === 0;
  return isSound ? Exit.Success : Exit.Finding;
}
