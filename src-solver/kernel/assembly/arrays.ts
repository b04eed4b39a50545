// Bare addresses that can be indexed, with no length and no checks.

@unmanaged
export class Reals {
  @inline @operator('[]') get(index: i32): f64 {
    return load<f64>(this.at(index))
  }

  @inline @operator('[]=') set(index: i32, value: f64): void {
    store<f64>(this.at(index), value)
  }

  @inline at(index: i32): usize {
    return changetype<usize>(this) + ((<usize>index) << 3)
  }

  /** The entry at `index` and the next. */
  @inline pair(index: i32): v128 {
    return v128.load(this.at(index))
  }

  /** The entry at `index`, twice. */
  @inline splat(index: i32): v128 {
    return v128.load64_splat(this.at(index))
  }

  @inline setPair(index: i32, pair: v128): void {
    v128.store(this.at(index), pair)
  }

  @inline addPair(index: i32, pair: v128): void {
    this.setPair(index, f64x2.add(this.pair(index), pair))
  }
}

@unmanaged
export class Integers {
  @inline @operator('[]') get(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + ((<usize>index) << 2))
  }

  @inline @operator('[]=') set(index: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + ((<usize>index) << 2), value)
  }

  /** The array that starts at `index`. */
  @inline from(index: i32): Integers {
    return changetype<Integers>(changetype<usize>(this) + ((<usize>index) << 2))
  }
}
