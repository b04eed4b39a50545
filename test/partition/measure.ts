import { BRANCH, BUS, BUS_TYPE, cell } from '../../src-solver/network/case.ts'

/**
 * Cut bus pairs of METIS on PGLib cases. METIS bounds only the largest region, and its 9 on 300 buses come with a
 * region of 35. `optimum` is the least cut with four connected regions of 60 to 90 buses, proved by integer programming.
 */
export const METIS_CUTS = [
  { name: 'case118_ieee', count: 3, metis: 9 },
  { name: 'case300_ieee', count: 4, metis: 9, optimum: 12 },
  { name: 'case588_sdet', count: 8, metis: 27 },
  { name: 'case1354_pegase', count: 4, metis: 28 },
  { name: 'case2869_pegase', count: 8, metis: 71 },
  { name: 'case10000_goc', count: 8, metis: 145 },
]

/** Judges an assignment from the case's tables alone. `pieces` counts the connected parts of all regions. */
export function measure({ bus, branch }, { regionOfBus, regions }) {
  const regionOf = new Map()
  for (let row = 0; row < bus.rows; row++) {
    if (cell(bus, row, BUS.type) !== BUS_TYPE.isolated) regionOf.set(cell(bus, row, BUS.id), regionOfBus[row])
  }
  const inner = new Map([...regionOf.keys()].map((id) => [id, []]))
  const cutPairs = new Set()
  for (let row = 0; row < branch.rows; row++) {
    const [from, to] = [BRANCH.from, BRANCH.to].map((end) => cell(branch, row, end)).sort((a, b) => a - b)
    if (!cell(branch, row, BRANCH.status) || !regionOf.has(from) || !regionOf.has(to)) continue
    if (regionOf.get(from) === regionOf.get(to)) {
      inner.get(from).push(to)
      inner.get(to).push(from)
    } else cutPairs.add(`${from}-${to}`)
  }
  const unseen = new Set(regionOf.keys())
  let pieces = 0
  for (const root of unseen) {
    pieces++
    const queue = [root]
    for (const id of queue) if (unseen.delete(id)) queue.push(...inner.get(id))
  }
  const sizes = regions.map((region) => [...regionOf.values()].filter((other) => other === region).length)
  const unevenness = Math.max(...sizes.map((size) => Math.abs(size * regions.length - regionOf.size))) / regionOf.size
  return { cutPairs: [...cutPairs], pieces, sizes, unevenness }
}
