import { BRANCH, BUS, BUS_TYPE, cell, DCLINE, GEN } from './case.ts'
import { type Columns, type Findings, RowCheck } from './findings.ts'

const LARGEST_BUS_NUMBER = 2 ** 31 - 1
const BUS_TYPES: number[] = Object.values(BUS_TYPE)

const BUS_VALUES: Columns = [
  { name: 'Pd', column: BUS.loadMw },
  { name: 'Qd', column: BUS.loadMvar },
  { name: 'Gs', column: BUS.shuntMw },
  { name: 'Bs', column: BUS.shuntMvar },
  { name: 'Vm', column: BUS.vm },
  { name: 'Va', column: BUS.vaDeg },
]
const BUS_LABELS: Columns = [
  { name: 'The area', column: BUS.area },
  { name: 'baseKV', column: BUS.baseKv },
]
const GEN_VALUES: Columns = [
  { name: 'Pg', column: GEN.pMw },
  { name: 'Qg', column: GEN.qMvar },
  { name: 'Vg', column: GEN.vm },
]
const CAPABILITY: Columns = [
  { name: 'Pc1', column: GEN.pc1 },
  { name: 'Pc2', column: GEN.pc2 },
  { name: 'Qc1min', column: GEN.qc1Min },
  { name: 'Qc1max', column: GEN.qc1Max },
  { name: 'Qc2min', column: GEN.qc2Min },
  { name: 'Qc2max', column: GEN.qc2Max },
]
const BRANCH_VALUES: Columns = [
  { name: 'r', column: BRANCH.r },
  { name: 'x', column: BRANCH.x },
  { name: 'b', column: BRANCH.b },
  { name: 'The tap ratio', column: BRANCH.tap },
  { name: 'The phase shift', column: BRANCH.shiftDeg },
]
const DCLINE_VALUES: Columns = [
  { name: 'Pf', column: DCLINE.pFrom },
  { name: 'Vf', column: DCLINE.vmFrom },
  { name: 'Vt', column: DCLINE.vmTo },
  { name: 'loss0', column: DCLINE.loss0 },
  { name: 'loss1', column: DCLINE.loss1 },
]

export function checkBuses(findings: Findings): void {
  const { bus, extras } = findings.powerCase
  if (bus.rows === 0) {
    const threePhase = extras.some(([field]) => field === 'bus3p')
    findings.add(
      'everything',
      `The case has no buses${threePhase ? ' but three-phase ones, which Tieline does not model' : ''}.`,
      'bus',
    )
  }
  for (let row = 0; row < bus.rows; row++) {
    const id = cell(bus, row, BUS.id)
    const type = cell(bus, row, BUS.type)
    const firstRow = findings.busRows.get(id) ?? row
    if (!Number.isInteger(id) || id < 0 || id > LARGEST_BUS_NUMBER) {
      findings.add(
        'everything',
        `The bus number is ${id}; it must be a whole number from 0 to ${LARGEST_BUS_NUMBER}.`,
        'bus',
        row,
      )
    } else if (firstRow !== row) {
      findings.add('everything', `Bus ${id} is a duplicate: row ${firstRow + 1} has the same number.`, 'bus', row)
    }
    const check = new RowCheck(findings, 'bus', row, type !== BUS_TYPE.isolated)
    if (!BUS_TYPES.includes(type))
      check.fault('everything', `The bus type is ${type}; it must be 1 (PQ), 2 (PV), 3 (reference) or 4 (isolated).`)
    check.finite('everything', BUS_VALUES)
    check.finite('nothing', BUS_LABELS)
    check.limits('optimisation', 'V', BUS.vmMin, BUS.vmMax)
  }
}

export function checkGenerators(findings: Findings): void {
  for (let row = 0; row < findings.powerCase.gen.rows; row++) {
    const check = new RowCheck(findings, 'gen', row, findings.generatorInService(row))
    if (Number.isNaN(check.value(GEN.status)))
      findings.add('everything', 'The status is NaN; it must be 1 or 0.', 'gen', row)
    check.busExists('everything', 'The generator is at', GEN.bus)
    check.finite('everything', GEN_VALUES)
    check.limits('optimisation', 'P', GEN.pMin, GEN.pMax)
    check.limits('optimisation', 'Q', GEN.qMin, GEN.qMax)
    if (check.value(GEN.pc1) !== check.value(GEN.pc2)) check.finite('optimisation', CAPABILITY)
  }
}

export function checkBranches(findings: Findings): void {
  for (let row = 0; row < findings.powerCase.branch.rows; row++) {
    const check = new RowCheck(findings, 'branch', row, findings.branchInService(row))
    const from = check.value(BRANCH.from)
    const to = check.value(BRANCH.to)
    const rating = check.value(BRANCH.rateA)
    if (Number.isNaN(check.value(BRANCH.status)))
      findings.add('everything', 'The status is NaN; it must be 1 or 0.', 'branch', row)
    check.busExists('everything', 'The branch runs from', BRANCH.from)
    check.busExists('everything', 'The branch runs to', BRANCH.to)
    if (from === to) check.fault('solving', `Both ends of the branch are at bus ${from}.`)
    check.finite('everything', BRANCH_VALUES)
    if (check.value(BRANCH.r) === 0 && check.value(BRANCH.x) === 0) {
      check.fault(
        'everything',
        `The branch from bus ${from} to bus ${to} has zero impedance. Give it a small reactance, or merge its buses.`,
      )
    }
    if (!(rating >= 0)) check.fault('optimisation', `rateA is ${rating}; it must be positive, or 0 for no rating.`)
    check.limits('optimisation', 'ang', BRANCH.angleMin, BRANCH.angleMax)
  }
}

/** DC lines count only when switched on, so their faults stop nothing else. */
export function checkDcLines(findings: Findings): void {
  for (let row = 0; row < (findings.powerCase.dcline?.rows ?? 0); row++) {
    const check = new RowCheck(findings, 'dcline', row, findings.dcLineInService(row))
    check.busExists('dc-lines', 'The DC line runs from', DCLINE.from)
    check.busExists('dc-lines', 'The DC line runs to', DCLINE.to)
    check.finite('dc-lines', DCLINE_VALUES)
    check.limits('dc-lines', 'P', DCLINE.pMin, DCLINE.pMax)
    const [pMin, pMax, loss0, loss1] = [DCLINE.pMin, DCLINE.pMax, DCLINE.loss0, DCLINE.loss1].map((column) =>
      check.value(column),
    )
    if (loss1 >= 1) check.fault('dc-lines', `loss1 is ${loss1}; it is a share of the flow, and must be under 1.`)
    else if (pMin < 0 && pMax >= 0 && pMin + loss0 > pMax * (1 - loss1))
      check.fault('dc-lines', `Pmin (${pMin}) and Pmax (${pMax}) leave no room for the fixed loss of ${loss0} MW.`)
    check.limits('dc-lines', 'Qf', DCLINE.qMinFrom, DCLINE.qMaxFrom)
    check.limits('dc-lines', 'Qt', DCLINE.qMinTo, DCLINE.qMaxTo)
  }
}
