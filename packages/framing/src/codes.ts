// The numbers behind FrameType, FrameFlag and ControlCommand. A bundler drops these names, and keeps an object's.
export const CONTROL_FRAME = 1;
export const DATA_FRAME = 2;
export const AUTH_FRAME = 3;
export const KEEP_ALIVE_FRAME = 4;
export const ERROR_FRAME = 5;
export const ENCRYPTED_FRAME = 6;

export const COMPRESSED_FLAG = 1;
export const MORE_FRAGMENTS_FLAG = 2;
export const BATCH_FLAG = 4;

export const CONNECT_COMMAND = 1;
export const ACK_COMMAND = 2;
export const DISCONNECT_COMMAND = 3;
export const PING_COMMAND = 4;
export const PONG_COMMAND = 5;
export const NEGOTIATE_COMMAND = 0x10;
