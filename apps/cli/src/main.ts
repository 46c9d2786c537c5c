#!/usr/bin/env node
import { outputFailure, reportFailure } from './failure.ts';
import { flushOutput, watchOutput } from './output.ts';
import { runProgram } from './program.ts';

async function main(): Promise<void> {
  watchOutput();
  let status = await runProgram(process.argv.slice(2)).catch(reportFailure);
  await flushOutput();
  const failure = outputFailure();
  if (failure) status = reportFailure(failure);
  // An open standard input would keep the process alive.
  process.exit(status);
}

void main();
