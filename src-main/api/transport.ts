import type { ApiFailure } from './contract.ts'

export type Reply = { value?: unknown } | { failure: ApiFailure }

/** Carries packed requests, replies and events between the views and the study service. */
export interface Transport {
  request(message: Uint8Array<ArrayBuffer>): Promise<Uint8Array>
  listen(listener: (event: Uint8Array) => void): void
  pathOf(file: File): string | undefined
}

export const MAX_MESSAGE_BYTES = 512 << 20

export const REQUEST_CHANNEL = 'tieline:request'
export const EVENT_CHANNEL = 'tieline:event'
/** Where the preload script leaves its transport on `window`. */
export const BRIDGE_NAME = 'tielineBridge'
