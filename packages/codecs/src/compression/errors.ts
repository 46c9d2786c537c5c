import { CodecError } from '@framewire/core';

export function truncated(format: string, cause?: unknown): CodecError {
  return new CodecError('FW_CODEC_TRUNCATED', `The ${format} data ends too soon`, { cause });
}

export function trailingBytes(format: string, count?: number): CodecError {
  return new CodecError('FW_CODEC_TRAILING_BYTES', `Other bytes follow the ${format} data`, {
    context: { count },
  });
}

export function malformed(format: string, reason: string, cause?: unknown): CodecError {
  return new CodecError('FW_CODEC_MALFORMED', `The ${format} data is not valid: ${reason}`, { cause });
}

export function tooLarge(format: string, maxBytes: number, declaredBytes?: number): CodecError {
  return new CodecError('FW_CODEC_TOO_LARGE', `The ${format} data holds more than ${maxBytes} bytes`, {
    context: { maxBytes, declaredBytes },
    help: ['Raise maxBytes, if you expect this much.'],
  });
}

export function unavailable(format: string, library: string, cause: unknown): CodecError {
  return new CodecError('FW_CODEC_UNAVAILABLE', `The WebAssembly for ${format} did not load`, {
    cause,
    help: [
      `Check that ${library} is installed (npm install ${library}) and its .wasm file is served.`,
      "With a Content-Security-Policy, allow 'wasm-unsafe-eval'.",
      `Before Vite 8, list ${library} in Vite's optimizeDeps.exclude.`,
    ],
  });
}
