import type { Arena } from '../kernel/arena.ts'

/** `fours` has four reals for each entry. */
type Kinds = Record<string, 'reals' | 'fours' | 'integers'>
export type ColumnsOf<Shape extends Kinds> = {
  [Name in keyof Shape]: Shape[Name] extends 'integers' ? Int32Array : Float64Array
}

/** Parallel arrays in an arena, which grow together. New entries are zero. */
export class Columns<Shape extends Kinds> {
  /** Replaced when they grow, so read this after `append`. */
  at: ColumnsOf<Shape>
  length = 0
  private readonly arena: Arena
  private readonly shape: Shape
  private capacity: number

  constructor(arena: Arena, shape: Shape, capacity: number) {
    this.arena = arena
    this.shape = shape
    this.capacity = capacity
    this.at = this.each((name) => this.room(name))
  }

  /** Returns the first of `count` new entries. */
  append(count = 1): number {
    const first = this.length
    this.length += count
    if (this.length > this.capacity) this.grow()
    return first
  }

  finish(): ColumnsOf<Shape> {
    return this.each((name) => this.at[name].subarray(0, this.widthOf(name) * this.length))
  }

  private grow(): void {
    this.capacity = 3 * this.length
    this.at = this.each((name) => {
      const larger = this.room(name)
      larger.set(this.at[name])
      return larger
    })
  }

  private widthOf(name: keyof Shape): number {
    return this.shape[name] === 'fours' ? 4 : 1
  }

  private room(name: keyof Shape): Float64Array | Int32Array {
    return this.arena[this.shape[name] === 'integers' ? 'integers' : 'reals'](this.widthOf(name) * this.capacity)
  }

  private each(make: (name: keyof Shape) => Float64Array | Int32Array): ColumnsOf<Shape> {
    return Object.fromEntries(Object.keys(this.shape).map((name) => [name, make(name)])) as ColumnsOf<Shape>
  }
}
