export * from './channels/on-error.ts';
export * from './channels/serve-channels.ts';
export type * from './channels/types.ts';
export * from './echo/echo-server.ts';
export type * from './echo/types.ts';
