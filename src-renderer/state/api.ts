import type { TielineApi } from '../../src-main/api/contract.ts'

let connection: TielineApi

export function setApi(connected: TielineApi): void {
  connection = connected
}

export function api(): TielineApi {
  return connection
}
