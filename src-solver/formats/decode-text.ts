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

export function decodeEightBit(bytes: Uint8Array): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes)
  } catch {
    // Unless it streams, the decoder of several Node versions takes Windows-1252 for Latin-1 and loses € and the dashes.
    return new TextDecoder('windows-1252').decode(bytes, { stream: true })
  }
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
