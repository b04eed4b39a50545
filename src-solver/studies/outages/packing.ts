import type { Limit } from '../../network/limits.ts'
import type { OutageViolation, Recorder } from '../../powerflow/outage-judge.ts'
import { violationOf, type OutageResult } from '../../powerflow/screen-outages.ts'

// Sending a stressed grid's violations between threads as objects takes a third as long as finding them.

const CAUSES: OutageViolation['cause'][] = ['new', 'worsened', 'standing']

export interface PackedResults {
  /** Without their violations. */
  results: OutageResult[]
  limits: Limit[]
  /** For each violation: its result, its limit, its cause, its excess and the intact grid's. */
  figures: Float64Array
}

const WIDTH = 5

/** Collects results, each after its violations. */
export class Packer {
  private results: OutageResult[] = []
  private readonly places = new Map<Limit, number>()
  private figures = new Float64Array(1024 * WIDTH)
  /** The figures that are written, and those of them that have their result. */
  private length = 0
  private assigned = 0

  readonly record: Recorder = (limit, cause, excess, baseExcess) => {
    if (this.length === this.figures.length) {
      const full = this.figures
      this.figures = new Float64Array(2 * full.length)
      this.figures.set(full)
    }
    const { figures, places, length } = this
    figures[length + 1] = places.get(limit) ?? places.set(limit, places.size).size - 1
    figures[length + 2] = CAUSES.indexOf(cause)
    figures[length + 3] = excess
    figures[length + 4] = baseExcess
    this.length += WIDTH
  }

  add(index: number, result: OutageResult): void {
    this.results[index] = result
    for (; this.assigned < this.length; this.assigned += WIDTH) this.figures[this.assigned] = index
  }

  /** Leaves it empty. */
  take(): PackedResults {
    const packed = {
      results: this.results,
      limits: [...this.places.keys()],
      figures: this.figures.slice(0, this.length),
    }
    this.results = []
    this.places.clear()
    this.length = this.assigned = 0
    return packed
  }
}

export function unpackResults({ results, limits, figures }: PackedResults): OutageResult[] {
  for (let at = 0; at < figures.length; at += WIDTH) {
    const violation = violationOf(limits[figures[at + 1]], CAUSES[figures[at + 2]], figures[at + 3], figures[at + 4])
    results[figures[at]].violations.push(violation)
  }
  return results
}
