import type { CloseResult, FramewireError } from '@framewire/core';
import type { Farewell } from './session/session.ts';

/** How a channel ended. */
export interface ChannelCloseResult extends CloseResult {
  /** Sends that the other side never confirmed. It may or may not have them. */
  unconfirmed: number;
}

/** A channel from the first wish to close until its end. */
export interface Closing extends Farewell {
  initiator: 'local' | 'peer';
  /** The server is stopping: it delivers what was sent, and leaves the client to look for another. */
  leaving?: boolean;
  error?: FramewireError;
  /** Sends that were refused because the peer closed first. */
  refused: number;
}
