import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { z } from 'zod'
import { writeFileSafely } from '../store/write-file-safely.ts'

const KEPT = 10

/** The study files opened last, newest first. A convenience: a list that cannot be read or saved is no fault. */
export class RecentFiles {
  paths: string[]
  readonly #listPath: string

  constructor(folder: string) {
    this.#listPath = join(folder, 'recent-files.json')
    try {
      this.paths = z.array(z.string()).parse(JSON.parse(readFileSync(this.#listPath, 'utf8')))
    } catch {
      this.paths = []
    }
  }

  /** Oldest first. */
  async add(...paths: string[]): Promise<void> {
    this.paths = [...new Set([...paths.toReversed(), ...this.paths])].slice(0, KEPT)
    await writeFileSafely(this.#listPath, JSON.stringify(this.paths, null, 2)).catch(() => {})
  }
}
