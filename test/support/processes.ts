import { readFileSync } from 'node:fs'

/** Waits for a `tieline` process to print its page's address. */
export async function announcedUrl(child) {
  const { match: url, output } = await announced(child, /http:\/\/127\.0\.0\.1\S+(?=\n)/)
  return { url, output }
}

/** Waits for a match on standard error. `output` is all that the process has said until then. */
export function announced(child, pattern) {
  return new Promise<{ match: string; output: string }>((resolve, reject) => {
    let output = ''
    child.stderr.on('data', (text) => {
      output += text
      const match = pattern.exec(output)?.[0]
      if (match) resolve({ match, output })
    })
    child.on('close', () => reject(new Error(`tieline ended without saying ${pattern}:\n${output}`)))
  })
}

/** A process that has ended but was not collected by its parent does not count. */
export function isAlive(pid) {
  try {
    process.kill(pid, 0)
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'))
  } catch {
    return false
  }
}
