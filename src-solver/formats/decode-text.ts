import { InputError } from '../network/problems.ts'

/** The text of a file in UTF-8, UTF-16 or Windows-1252, without its byte-order mark and with `\n` ending its lines. */
export function decodeText(bytes: Uint8Array): string {
  const text = decode(bytes).replace(/^\uFEFF+/, '')
  const lines = text.includes('\r') ? text.replace(/\r\r\n|\r\n?/g, '\n') : text
  // DOS programs end a file with Ctrl-Z.
  return lines.endsWith('\x1a') ? lines.slice(0, -1) : lines
}

export function startsWithBytes(bytes: Uint8Array, mark: number[]): boolean {
  return mark.every((byte, index) => bytes[index] === byte)
}

/** UTF-8, even with a stray byte, unless most characters beyond ASCII are not valid in it. */
export function decodeEightBit(bytes: Uint8Array): string {
  const text = new TextDecoder('utf-8').decode(bytes)
  if (!text.includes('\uFFFD')) return text
  let validLead = 0
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at)
    if (code > 127) validLead += code === 0xfffd ? -1 : 1
  }
  // Unless it streams, the decoder of several Node versions takes Windows-1252 for Latin-1 and loses € and the dashes.
  return validLead > 0 || isUtf8(bytes) ? text : new TextDecoder('windows-1252').decode(bytes, { stream: true })
}

function isUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(bytes)
    return true
  } catch {
    return false
  }
}

/** A piece of a user's file for a message: short, and without control characters that a terminal would obey. */
export function quote(piece: string | number): string {
  const text = String(piece)
  return `"${text.slice(0, 40).replace(/\p{Cc}/gu, ' ')}${text.length > 40 ? '…' : ''}"`
}

function decode(bytes: Uint8Array): string {
  if (startsWithBytes(bytes, [0xff, 0xfe, 0, 0]) || startsWithBytes(bytes, [0, 0, 0xfe, 0xff])) {
    throw new InputError('The file is encoded as UTF-32. Save it as UTF-8.')
  }
  const marked = startsWithBytes(bytes, [0xef, 0xbb, 0xbf])
  const wide = marked ? undefined : utf16Order(bytes)
  return wide ? new TextDecoder(wide).decode(bytes) : decodeEightBit(bytes.subarray(marked ? 3 : 0))
}

/** Without a mark, UTF-16 shows by its zeros: every other byte of digits and Latin letters. */
function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (startsWithBytes(bytes, [0xff, 0xfe])) return 'utf-16le'
  if (startsWithBytes(bytes, [0xfe, 0xff])) return 'utf-16be'
  const length = Math.min(bytes.length, 4096)
  const zeros = [0, 0]
  for (let at = 0; at < length; at++) if (bytes[at] === 0) zeros[at % 2]++
  if (Math.abs(zeros[0] - zeros[1]) <= length / 4) return undefined
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be'
}
