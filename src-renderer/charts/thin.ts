import { extent, roundStep } from './axis.ts'

/** At most `most` indices, evenly spread. */
export function evenIndices(count: number, most: number): number[] {
  const taken = Math.min(count, most)
  return Array.from({ length: taken }, (_, index) => Math.floor((index * count) / taken))
}

/** At most `most` indices, in order: both ends, and the highest and lowest of each stretch, so that no spike is lost. */
export function outlineIndices(values: number[], most: number): number[] {
  if (values.length <= most) return values.map((_, index) => index)
  const starts = [...evenIndices(values.length, Math.floor(most / 2) - 1), values.length]
  const chosen = new Set([0, values.length - 1])
  for (let stretch = 0; stretch + 1 < starts.length; stretch++) {
    let [lowest, highest] = [starts[stretch], starts[stretch]]
    for (let index = starts[stretch]; index < starts[stretch + 1]; index++) {
      if (values[index] < values[lowest]) lowest = index
      if (values[index] > values[highest]) highest = index
    }
    chosen.add(lowest).add(highest)
  }
  return [...chosen].sort((a, b) => a - b)
}

export interface Sample {
  values: Float64Array
  /** Equal where not given. */
  probability?: Float64Array
}

export interface Bins {
  /** One more than there are bins. Zero is an edge wherever it lies in range. */
  edges: number[]
  /** For each sample, the probability in each bin. A value that is not a number is in none. */
  shares: number[][]
}

/** Bins of one round width for all the samples; each holds its upper edge. */
export function binSamples(samples: Sample[], most: number): Bins {
  const [low, high] = extent(samples.flatMap(({ values }) => (values.some(Number.isFinite) ? extent(values) : [])))
  const width = roundStep(Math.max(high - low, 1e-2 * Math.abs(high), 1e-2) / most)
  const first = Math.ceil(low / width) - 1
  const count = Math.ceil(high / width) - first
  const shares = samples.map(({ values, probability }) => {
    const bins = Array<number>(count).fill(0)
    values.forEach((value, index) => {
      if (Number.isFinite(value))
        bins[Math.ceil(value / width) - 1 - first] += probability?.[index] ?? 1 / values.length
    })
    return bins
  })
  return { edges: Array.from({ length: count + 1 }, (_, index) => (first + index) * width), shares }
}
