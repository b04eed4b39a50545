import { decodeText } from '../../src-solver/formats/decode-text.ts'
import { InputError } from '../../src-solver/network/problems.ts'
import type { UserFile } from './contract.ts'

/** The text of a password, key or certificate. An empty one would pass for none, and so switch TLS off. */
export function secretIn({ name, bytes }: UserFile): string {
  const text = decodeText(bytes)
  if (!text.trim()) throw new InputError(`${name} is empty.`)
  return text
}
