type Reals = Float64Array
type Integers = Int32Array
type Products = [scale: number, x: Reals | 0, ofX: Reals | 0, y: Reals | 0, ofY: Reals | 0]

/** The functions of `assembly/`, which documents them. Every array must come from the arena whose kernel is called. */
export interface Kernel {
  // vectors.ts
  fill(count: number, target: Reals, value: number): void
  fillRamp(count: number, target: Integers, first: number, step: number): void
  setScaled(count: number, target: Reals, scale: number, source: Reals): void
  addScaled(count: number, target: Reals, base: Reals, scale: number, step: Reals): void
  multiply(count: number, target: Reals, scale: number, a: Reals, b: Reals): void
  subtractMultiplied(count: number, target: Reals, base: Reals, a: Reals, b: Reals): void
  invert(count: number, target: Reals, source: Reals, shift: number): void
  dot(count: number, a: Reals, b: Reals): number
  sumOfMagnitudes(count: number, values: Reals): number
  maxNorm(count: number, values: Reals): number
  fillAt(count: number, target: Reals, to: Integers, value: number): void
  move(count: number, target: Reals, to: Integers, source: Reals, from: Integers): void
  addMoved(count: number, target: Reals, to: Integers, scale: number, source: Reals, from: Integers): void
  scatterAdd(count: number, target: Reals, to: Integers, values: Reals): void
  accumulate(
    count: number,
    target: Reals,
    to: Integers,
    scale: number,
    values: Reals,
    source: Reals,
    from: Integers,
  ): void
  // kkt.ts
  separableCost(count: number, x: Reals, linear: Reals, quadratic: Reals): number
  differentiateSeparable(
    count: number,
    x: Reals,
    linear: Reals,
    quadratic: Reals,
    weight: number,
    gradient: Reals,
    curvature: Reals,
  ): void
  reduceRows(
    count: number,
    target: Reals,
    rows: Integers,
    values: Reals,
    rhs: Reals,
    inverse: Reals,
    leaves: Integers,
  ): void
  eliminateLeaves(count: number, diagonal: Reals, rows: Integers, values: Reals, inverse: Reals, leaves: Integers): void
  addPairs(
    count: number,
    target: Reals,
    addresses: Integers,
    owners: Integers,
    values: Reals,
    sign: number,
    weights: Reals,
    gap: number,
  ): void
  pinFlat(count: number, diagonal: Reals, curvature: Reals, value: number): void
  startSlacks(
    count: number,
    x: Reals,
    slacks: Integers,
    values: Reals,
    rows: Integers,
    lower: Reals,
    upper: Reals,
    margin: number,
  ): void
  rowFloors(
    count: number,
    floor: Reals,
    scale: Reals,
    slots: Integers,
    share: number,
    kept: number,
    condensed: number,
  ): void
  // layout.ts
  addEntryEdges(
    count: number,
    ends: Integers,
    length: number,
    rowSlots: Integers,
    rows: Integers,
    columnSlots: Integers,
    columns: Integers,
  ): number
  countPairs(count: number, owners: Integers, gap: number): number
  addPairEdges(
    count: number,
    ends: Integers,
    length: number,
    owners: Integers,
    slots: Integers,
    members: Integers,
  ): number
  findEntryAddresses(
    count: number,
    addresses: Integers,
    pattern: Integers,
    positions: Integers,
    rowSlots: Integers,
    rows: Integers,
    columnSlots: Integers,
    columns: Integers,
  ): void
  findPairAddresses(
    count: number,
    addresses: Integers,
    pattern: Integers,
    positions: Integers,
    owners: Integers,
    slots: Integers,
    members: Integers,
    gap: number,
  ): void
  findBlockPlaces(
    count: number,
    places: Integers,
    stride: number,
    pattern: Integers,
    positions: Integers,
    rowSlots: Integers,
    rows: Integers,
    columnSlots: Integers,
    columns: Integers,
  ): void
  findLanes(count: number, lanes: Integers, positions: Integers, slots: Integers, members: Integers): void
  markPages(count: number, users: Integers, addresses: Integers, shift: number, user: number): void
  findScattered(count: number, owners: Integers, seen: Integers, runs: boolean): number
  findSharedLeaf(count: number, rows: Integers, leaves: Integers, rowSlots: Integers): number
  findUnpaired(count: number, indices: Integers, slots: Integers): number
  listPlaced(count: number, indices: Integers, lanes: Integers, positions: Integers, slots: Integers): number
  // bounds.ts
  listFixed(count: number, fixed: Integers, x: Reals, lower: Reals, upper: Reals): number
  listBounds(
    count: number,
    bounds: Reals,
    x: Reals,
    lower: Reals,
    upper: Reals,
    margin: number,
    barrier: number,
    pull: Reals | 0,
  ): number
  sumLogGaps(count: number, bounds: Reals, alpha: number): number
  subtractMultipliers(count: number, bounds: Reals, gradient: Reals): number
  addBoundCurvature(count: number, bounds: Reals, diagonal: Reals): void
  aimBounds(count: number, bounds: Reals, barrier: number, correction: number, rhs: Reals): void
  followStep(count: number, bounds: Reals, dx: Reals, aimed: number, sums: Reals): void
  advanceBounds(count: number, bounds: Reals, primal: number, dual: number, barrier: number): void
  // flows.ts
  listFlowEntries(flows: Integers, ...indices: Integers[]): void
  evaluateFlows(flows: Integers, x: Reals, rows: Reals): void
  differentiateFlows(
    flows: Integers,
    y: Reals,
    blocks: Reals,
    strips: Reals,
    curvature: Reals,
    hessian: Reals,
    hessianBlocks: Reals,
  ): void
  addProfileGuide(
    flows: Integers,
    x: Reals,
    scale: number,
    gradient: Reals,
    curvature: Reals,
    hessianBlocks: Reals,
  ): number
  // blocks.ts
  multiplyBlocks(count: number, rows: Integers, columns: Integers, values: Reals, ...products: Products): void
  multiplyStrips(
    count: number,
    rows: Integers,
    columns: Integers,
    farColumns: Integers,
    values: Reals,
    ...products: Products
  ): void
  addBlocks(count: number, target: Reals, places: Integers, values: Reals): void
  addStripSquares(count: number, target: Reals, places: Integers, rows: Integers, values: Reals, weights: Reals): void
  // graph.ts
  listNeighbours(
    size: number,
    endCount: number,
    ends: Integers,
    start: Integers,
    neighbours: Integers,
    scratch: Integers,
  ): void
  // ordering.ts
  orderNodes(
    size: number,
    start: Integers,
    neighbours: Integers,
    tiers: Integers,
    order: Integers,
    nodes: Integers,
    pool: Integers,
    poolLength: number,
  ): number
  postorder(size: number, tiers: Integers, order: Integers, nodes: Integers, pool: Integers, scratch: Integers): void
  countBlocks(
    size: number,
    start: Integers,
    neighbours: Integers,
    tiers: Integers,
    order: Integers,
    positionOf: Integers,
    columnStart: Integers,
    scratch: Integers,
  ): number
  listBlocks(
    size: number,
    interior: number,
    start: Integers,
    neighbours: Integers,
    order: Integers,
    positionOf: Integers,
    pattern: Integers,
    scratch: Integers,
  ): void
  // partition.ts
  listLines(graph: Integers, endCount: number, ends: Integers, weights: Reals): void
  weighEdges(count: number, weight: Reals, unit: number, most: number): void
  contractGraph(fine: Integers, label: Integers, coarse: Integers, scratch: Integers): void
  groupVertices(graph: Integers, order: Integers, maxSize: number, label: Integers, groupSize: Integers): number
  labelComponents(graph: Integers, label: Integers, stack: Integers): number
  addGroupSizes(graph: Integers, label: Integers, sizes: Integers): void
  listBorder(graph: Integers, region: Integers, border: Integers): number
  inheritRegions(count: number, region: Integers, label: Integers, ofGroup: Integers): void
  // ldl.ts
  ldlFactor(pattern: Integers, values: Reals, signs: Reals, count: number, interior: number): number
  ldlForward(pattern: Integers, values: Reals, signs: Reals, vector: Reals, count: number): void
  ldlBackward(pattern: Integers, values: Reals, signs: Reals, vector: Reals, count: number): void
  // lu.ts
  luFactor(pattern: Integers, values: Reals, count: number): number
  luForward(pattern: Integers, values: Reals, vector: Reals, count: number): void
  luBackward(pattern: Integers, values: Reals, vector: Reals, count: number): void
  luSolveTransposed(pattern: Integers, values: Reals, vector: Reals, count: number): void
  // low-rank.ts
  setUpdate(update: Integers, pathCount: number): number
  applyUpdate(update: Integers, pathCount: number, vector: Reals, lane: number): void
  // circuit.ts
  listRows(
    count: number,
    graphStart: Integers,
    neighbours: Integers,
    starts: Integers,
    columns: Integers,
    byLength: Integers,
    scratch: Integers,
  ): void
  addAdmittances(
    count: number,
    ends: Integers,
    inService: Integers,
    branchY: Reals,
    starts: Integers,
    columns: Integers,
    y: Reals,
  ): void
  findBlockAddresses(
    count: number,
    starts: Integers,
    columns: Integers,
    positions: Integers,
    pattern: Integers,
    addresses: Integers,
  ): void
  // limits.ts
  lowest(count: number, values: Reals): number
  keepLargestRatios(
    count: number,
    values: Reals,
    limits: Reals,
    owner: number,
    largest: Reals,
    owners: Integers,
  ): number
  rankOutside(
    first: number,
    end: number,
    values: Reals,
    lower: Reals,
    upper: Reals,
    margin: number,
    relative: boolean,
    indices: Integers,
    sizes: Reals,
  ): number
  // power-flow.ts
  putLane(count: number, field: Reals, stride: number, lane: number, source: Reals): void
  clearLane(count: number, field: Reals, stride: number, lane: number): void
  takeLane(count: number, field: Reals, stride: number, lane: number, target: Reals): void
  restoreLane(count: number, fields: Reals, lane: number, saved: Reals, pairs: number): void
  injectLanes(
    count: number,
    fields: Reals,
    byLength: Integers,
    starts: Integers,
    columns: Integers,
    y: Reals,
    current: Reals | 0,
  ): void
  findLaneMismatch(count: number, fields: Reals, lane: number, positions: Integers, vector: Reals): void
  findMismatch(count: number, fields: Reals, positions: Integers, vector: Reals, largest: Reals): void
  shareMismatch(
    count: number,
    fields: Reals,
    positions: Integers,
    vector: Reals,
    delivery: Reals,
    islands: Integers,
    sums: Reals,
  ): void
  moveLanes(count: number, fields: Reals, positions: Integers, vector: Reals, largest: Reals): void
  differentiateInjections(
    count: number,
    fields: Reals,
    starts: Integers,
    columns: Integers,
    y: Reals,
    current: Reals,
    blocks: Reals,
  ): void
  placeBlocks(
    count: number,
    starts: Integers,
    columns: Integers,
    roles: Integers,
    blocks: Reals,
    addresses: Integers,
    values: Reals,
  ): void
  measureBranches(
    count: number,
    fields: Reals,
    busCount: number,
    lane: number,
    angle: Reals,
    ends: Integers,
    y: Reals,
    live: Integers,
    across: Reals,
    apparent: Reals,
  ): number
}
