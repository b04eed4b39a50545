import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64'
import { uniformInt } from 'pure-rand/distribution/uniformInt'
import { xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus'
import type { RandomGenerator } from 'pure-rand/types/RandomGenerator'

/** A bijection of 32-bit words in which each input bit flips about half of the output bits. */
function scramble(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b)
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35)
  return word ^ (word >>> 16)
}

/** The generator that belongs to a list of integers. Lists that differ anywhere give unrelated draws. */
export function generatorFor(...key: number[]): RandomGenerator {
  const state = [1, 2, 3, 4].map((lane) =>
    key.reduce((word, part) => scramble(scramble(word + part) + lane), scramble(lane)),
  )
  return xoroshiro128plusFromState(state)
}

/** Independent standard normal draws, by Marsaglia's polar method. The first n do not depend on `count`. */
export function normalDraws(generator: RandomGenerator, count: number): Float64Array {
  const draws = new Float64Array(count + 1)
  for (let i = 0; i < count;) {
    const u = 2 * uniformFloat64(generator) - 1
    const v = 2 * uniformFloat64(generator) - 1
    const square = u * u + v * v
    if (square >= 1 || square === 0) continue
    const scale = Math.sqrt((-2 * Math.log(square)) / square)
    draws[i++] = u * scale
    draws[i++] = v * scale
  }
  return draws.subarray(0, count)
}

/** `count` different items, each as likely as any other; all of them, in order, if there are no more than that. */
export function pickSome(items: Int32Array, count: number, generator: RandomGenerator): Int32Array {
  if (items.length <= count) return items
  const pool = items.slice()
  for (let i = 0; i < count; i++) {
    const j = uniformInt(generator, i, pool.length - 1)
    ;[pool[i], pool[j]] = [pool[j], pool[i]]
  }
  return pool.slice(0, count).sort()
}

/** The first index whose entry is at least `value`, or the last index. */
export function firstAtLeast(ascending: Float64Array, value: number): number {
  let low = 0
  let high = ascending.length - 1
  while (low < high) {
    const middle = (low + high) >> 1
    if (ascending[middle] < value) low = middle + 1
    else high = middle
  }
  return low
}
