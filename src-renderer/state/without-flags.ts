/**
 * The engine's messages name the command line's flags, and study files keep them as text, so the app takes the flags
 * out where it shows them. The screening form always lets units switch back.
 */
export function withoutFlags(message: string): string {
  return message
    .replace(/ \(--[a-z][a-z -]*\)/g, '')
    .replaceAll(': --switch-back', ': screening again in the app')
    .replaceAll('--switch-back', 'Screening again in the app')
}
