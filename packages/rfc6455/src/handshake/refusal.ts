import { type ErrorCode, type ErrorContext, HandshakeError } from '@framewire/core';
import type { HandshakeResponse } from './response.ts';
import { retryAfterMs } from './retry-after.ts';
import { listMembers } from './syntax.ts';

/** Why a response does not lead to a WebSocket. */
export interface RefusalCause {
  code: ErrorCode;
  summary: string;
  advice: string;
  /** Of RFC 6455. By default 4.1, which says what a client does with any status but 101. */
  section?: string;
  /** Already redacted. */
  location?: string;
}

function adviceForStatus(status: number): string {
  if (status === 401) return 'Check the credentials in headers or in the URL.';
  if (status === 403) return 'Check the credentials, and whether the server wants an Origin header.';
  if (status === 404) return "Check the URL's path.";
  if (status === 407) return 'Name the proxy, with its credentials, in the proxy option.';
  if (status === 429 || status >= 500) return 'Try again later. reconnecting() does, and obeys Retry-After.';
  return "Check the URL's scheme and path, and that every proxy on the way passes on the Upgrade header.";
}

function causeOfRefusal({ status, headers }: HandshakeResponse, body: string): RefusalCause {
  const isHtml = /html/i.test(headers['content-type'] ?? '') || /^\s*<(!doctype html|html)/i.test(body);
  if (status < 300 && isHtml) {
    return {
      code: 'FW_HANDSHAKE_HTML_PAGE',
      summary: `The server answered ${status} with a web page instead of opening a WebSocket`,
      advice: "Check the URL's path, and for a login page or a proxy that drops the Upgrade header.",
    };
  }
  const versions = listMembers(headers['sec-websocket-version']);
  if ((status === 400 || status === 426) && versions.length > 0 && !versions.includes('13')) {
    return {
      code: 'FW_HANDSHAKE_VERSION',
      summary: `The server speaks WebSocket version ${versions.join(', ')}, not 13`,
      advice: 'Update the server to RFC 6455.',
      section: '4.4',
    };
  }
  return {
    code: 'FW_HANDSHAKE_STATUS',
    summary: `The server answered ${status} instead of 101 Switching Protocols`,
    advice: adviceForStatus(status),
  };
}

/** The error for any final response but 101. The body and reason phrase may repeat secrets, so are not shown. */
export function refusalError(
  response: HandshakeResponse,
  body: string,
  nowMs: number,
  context: ErrorContext,
  { code, summary, advice, section = '4.1', location }: RefusalCause = causeOfRefusal(response, body),
): HandshakeError {
  const { status, headers } = response;
  const waitMs = retryAfterMs(headers, nowMs);
  return new HandshakeError(code, summary, {
    status,
    headers,
    body,
    retryAfterMs: waitMs,
    context: { ...context, status, location, retryAfterMs: waitMs },
    rfc: [6455, section],
    help: body ? [advice, "Read the server's own words in error.body."] : [advice],
  });
}
