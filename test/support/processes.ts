import { readFileSync } from 'node:fs'

/** Waits for a `tieline` process to print its page's address. */
export const announcedUrl = (child) => announced(child, /http:\/\/127\.0\.0\.1\S+(?=\n)/)

/** Waits for an address on standard error. `output` is all that the process has said until then. */
export function announced(child, pattern) {
  return new Promise<{ url: string; output: string }>((resolve, reject) => {
    let output = ''
    child.stderr.on('data', (text) => {
      output += text
      const url = pattern.exec(output)?.[0]
      if (url) resolve({ url, output })
    })
    child.on('close', () => reject(new Error(`tieline ended without giving an address:\n${output}`)))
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
