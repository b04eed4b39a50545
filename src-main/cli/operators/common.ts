import type { BrokerAccess } from '../../api/operators-contract.ts'
import type { OutputFlags } from '../execute-run.ts'
import { inFile } from '../input-files.ts'
import { readUserFile } from '../../store/read-user-file.ts'
import { warn } from '../terminal.ts'
import { accessWarnings, readText, withEnvironment } from '../../broker/access.ts'

export interface PartyFlags extends OutputFlags {
  nats?: string
  user?: string
  passwordFile?: string
  creds?: string
  tlsCa?: string
  tlsCert?: string
  tlsKey?: string
}

export function loadPart<Part>(path: string, read: (bytes: Uint8Array, name: string) => Part): Part {
  const { name, bytes } = readUserFile(path)
  try {
    return read(bytes, name)
  } catch (error) {
    return inFile(name, error)
  }
}

export function accessFrom(flags: PartyFlags): BrokerAccess {
  const paths = [flags.passwordFile, flags.creds, flags.tlsCa, flags.tlsCert, flags.tlsKey]
  const [password, creds, ca, cert, key] = paths.map((path) => (path ? readText(path) : undefined))
  const access = withEnvironment({ url: flags.nats, user: flags.user, password, creds, ca, cert, key })
  warn(accessWarnings(access))
  return access
}
