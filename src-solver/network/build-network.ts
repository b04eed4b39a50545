import { BRANCH, BRANCH_DETAIL, BUS, BUS_DETAIL, cell, DCLINE, GEN, GEN_DETAIL, rowOf, type Table } from './case.ts'
import { costCurveOf, NO_COST, type CostCurve } from './cost-curve.ts'
import type { Grid } from './grid.ts'
import {
  RADIANS_PER_DEGREE,
  type Branch,
  type Bus,
  type CapabilityLimit,
  type DcLine,
  type Generator,
  type Network,
  type Range,
} from './network.ts'
import { terminalsOf, type Terminals } from './terminals.ts'

// The one place where MW and degrees become per unit and radians.

/** MATPOWER reads a rating this large as none. */
const UNLIMITED_MVA = 1e10

interface Source {
  grid: Grid
  base: number
  terminals: Terminals
}

const detailOf = (table: Table | undefined, row: number, column: number): number =>
  table ? cell(table, row, column) : 0

function busOf({ grid, base }: Source, i: number): Bus {
  const { data, columns } = grid.powerCase.bus
  const at = i * columns
  const { busDetail } = grid.powerCase
  const loadP = data[at + BUS.loadMw] / base
  const loadQ = data[at + BUS.loadMvar] / base
  const currentP = loadP * detailOf(busDetail, i, BUS_DETAIL.currentShareP)
  const currentQ = loadQ * detailOf(busDetail, i, BUS_DETAIL.currentShareQ)
  const admittanceP = loadP * detailOf(busDetail, i, BUS_DETAIL.admittanceShareP)
  const admittanceQ = loadQ * detailOf(busDetail, i, BUS_DETAIL.admittanceShareQ)
  return {
    // As integers they take no room of their own, here or in the results.
    id: data[at + BUS.id] | 0,
    type: data[at + BUS.type] | 0,
    loadP,
    loadQ,
    fixedP: detailOf(busDetail, i, BUS_DETAIL.fixedMw) / base - currentP - admittanceP,
    fixedQ: detailOf(busDetail, i, BUS_DETAIL.fixedMvar) / base - currentQ - admittanceQ,
    currentP,
    currentQ,
    shuntG: data[at + BUS.shuntMw] / base + admittanceP,
    shuntB: data[at + BUS.shuntMvar] / base - admittanceQ,
    voltageMin: data[at + BUS.vmMin],
    voltageMax: data[at + BUS.vmMax],
    voltagePu: data[at + BUS.vm],
    angleRad: data[at + BUS.vaDeg] * RADIANS_PER_DEGREE,
    flatAngleRad: grid.flatAngleDeg[i] * RADIANS_PER_DEGREE,
  }
}

const ratingOf = (mva: number, base: number): number =>
  mva !== 0 && mva < UNLIMITED_MVA ? Math.abs(mva) / base : Infinity

/** With series admittance y and tap t at the from end: ytt = y + jb/2, yff = ytt/|t|², yft = −y/t*, ytf = −y/t. */
function branchOf({ grid, base, terminals }: Source, k: number): Branch {
  const { data, columns } = grid.powerCase.branch
  const at = k * columns
  const r = data[at + BRANCH.r]
  const x = data[at + BRANCH.x]
  const g = r / (r * r + x * x)
  const b = -x / (r * r + x * x)
  const btt = b + data[at + BRANCH.b] / 2
  // As a sum, it is a double even where it is 1. At the first transformer, V8 would else convert every branch before it.
  const tap = data[at + BRANCH.tap] + (data[at + BRANCH.tap] ? 0 : 1)
  const shiftRad = data[at + BRANCH.shiftDeg] * RADIANS_PER_DEGREE
  const cos = Math.cos(shiftRad) / tap
  const sin = Math.sin(shiftRad) / tap
  const minDeg = data[at + BRANCH.angleMin]
  const maxDeg = data[at + BRANCH.angleMax]
  const limitsAngle = minDeg !== 0 || maxDeg !== 0
  const { branchDetail } = grid.powerCase
  const gFrom = detailOf(branchDetail, k, BRANCH_DETAIL.gFrom)
  const bFrom = detailOf(branchDetail, k, BRANCH_DETAIL.bFrom)
  return {
    row: grid.branchRows[k],
    from: terminals.branch[2 * k],
    to: terminals.branch[2 * k + 1],
    gff: g / (tap * tap) + gFrom,
    bff: btt / (tap * tap) + bFrom,
    gft: -g * cos + b * sin,
    bft: -b * cos - g * sin,
    gtf: -g * cos - b * sin,
    btf: -b * cos + g * sin,
    gtt: g + detailOf(branchDetail, k, BRANCH_DETAIL.gTo),
    btt: btt + detailOf(branchDetail, k, BRANCH_DETAIL.bTo),
    admittance: Math.sqrt(g * g + b * b),
    charging: Math.abs(data[at + BRANCH.b]) + (branchDetail ? 2 * tap * tap * Math.hypot(gFrom, bFrom) : 0),
    tap,
    shiftRad,
    rating: ratingOf(data[at + BRANCH.rateA], base),
    emergencyRating: ratingOf(data[at + BRANCH.rateB] || data[at + BRANCH.rateA], base),
    angleMin: limitsAngle && minDeg > -360 ? minDeg * RADIANS_PER_DEGREE : -Infinity,
    angleMax: limitsAngle && maxDeg < 360 ? maxDeg * RADIANS_PER_DEGREE : Infinity,
  }
}

/** The sloped limits through (Pc1, Qc1) and (Pc2, Qc2), where they cut the box of P and Q limits. */
function capabilityOf(row: Float64Array, base: number): CapabilityLimit[] {
  const run = row[GEN.pc2] - row[GEN.pc1]
  if (!(run > 0)) return []
  const sides = [
    { sign: 1, q1: row[GEN.qc1Max], q2: row[GEN.qc2Max], box: row[GEN.qMax] },
    { sign: -1, q1: row[GEN.qc1Min], q2: row[GEN.qc2Min], box: row[GEN.qMin] },
  ]
  return sides.flatMap(({ sign, q1, q2, box }) => {
    const slope = (q2 - q1) / run
    const cuts = (p: number): boolean => sign * (q1 + (slope && slope * (p - row[GEN.pc1]))) < sign * box
    if (!cuts(row[GEN.pMin]) && !cuts(row[GEN.pMax])) return []
    const q = sign / Math.hypot(1, slope)
    return { p: -slope * q, q, limit: (q * (q1 - slope * row[GEN.pc1])) / base }
  })
}

/** A dispatchable load's power factor is set by the one Q limit that is not zero. */
function reactiveRatioOf(row: Float64Array): number | undefined {
  if (!(row[GEN.pMin] < 0 && row[GEN.pMax] === 0) || (row[GEN.qMin] === 0) === (row[GEN.qMax] === 0)) return undefined
  const ratio = (row[GEN.qMin] + row[GEN.qMax]) / row[GEN.pMin]
  return Number.isFinite(ratio) ? ratio : undefined
}

function curveIn(table: Table | undefined, row: number, base: number): CostCurve | undefined {
  return table && row < table.rows ? costCurveOf(rowOf(table, row), base) : undefined
}

const rangeOf = (min: number, max: number, base: number): Range => ({ min: min / base, max: max / base })

function generatorOf({ grid, base, terminals }: Source, k: number): Generator {
  const { gen, gencost, genDetail } = grid.powerCase
  const row = rowOf(gen, k)
  return {
    row: grid.genRows[k],
    bus: terminals.gen[k],
    p: rangeOf(row[GEN.pMin], row[GEN.pMax], base),
    q: rangeOf(row[GEN.qMin], row[GEN.qMax], base),
    setP: row[GEN.pMw] / base,
    setQ: row[GEN.qMvar] / base,
    setVoltage: row[GEN.vm],
    regulatedBus: terminals.regulated[k] >= 0 ? terminals.regulated[k] : undefined,
    reactiveWeight: genDetail && cell(genDetail, k, GEN_DETAIL.reactiveWeight),
    costP: curveIn(gencost, k, base) ?? NO_COST,
    costQ: curveIn(gencost, gen.rows + k, base),
    capability: capabilityOf(row, base),
    reactiveRatio: reactiveRatioOf(row),
    ramp: row[GEN.ramp30] > 0 ? row[GEN.ramp30] / base : Infinity,
  }
}

function dcLineOf({ grid, base, terminals }: Source, k: number): DcLine {
  const row = rowOf(grid.powerCase.dcline!, k)
  return {
    row: grid.dcLineRows[k],
    from: terminals.dcline[2 * k],
    to: terminals.dcline[2 * k + 1],
    p: rangeOf(row[DCLINE.pMin], row[DCLINE.pMax], base),
    qFrom: rangeOf(row[DCLINE.qMinFrom], row[DCLINE.qMaxFrom], base),
    qTo: rangeOf(row[DCLINE.qMinTo], row[DCLINE.qMaxTo], base),
    loss0: row[DCLINE.loss0] / base,
    loss1: row[DCLINE.loss1],
    setP: row[DCLINE.pFrom] / base,
    setVoltageFrom: row[DCLINE.vmFrom],
    setVoltageTo: row[DCLINE.vmTo],
    cost: curveIn(grid.powerCase.dclinecost, k, base),
  }
}

export function buildNetwork(grid: Grid): Network {
  const { baseMva, bus, gen, branch, dcline } = grid.powerCase
  const source: Source = { grid, base: baseMva, terminals: terminalsOf(grid.powerCase) }
  const each = <Item>(table: Table | undefined, build: (source: Source, row: number) => Item): Item[] => {
    const items: Item[] = []
    for (let row = 0, count = table?.rows ?? 0; row < count; row++) items.push(build(source, row))
    return items
  }
  return {
    baseMva,
    buses: each(bus, busOf),
    ownBusCount: grid.ownBusCount,
    generators: each(gen, generatorOf),
    branches: each(branch, branchOf),
    dcLines: each(dcline, dcLineOf),
  }
}
