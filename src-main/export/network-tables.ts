import {
  BUS,
  busRowsById,
  cell,
  equipmentNames,
  GEN,
  tableOf,
  type BranchResult,
  type ColumnOf,
  type GeneratorResult,
  type OperatingPoint,
  type PowerCase,
  type ReportTable,
} from '../../src-solver/index.ts'

export function busTable(powerCase: PowerCase, { buses }: OperatingPoint): ReportTable {
  const { bus, busNames } = powerCase
  const rowOf = busRowsById(powerCase)
  const stated = (id: number, column: number): number => cell(bus, rowOf.get(id)!, column)
  return tableOf('Buses', buses, [
    ['Bus', ({ id }) => id],
    busNames !== undefined && ['Name', ({ id }) => busNames[rowOf.get(id)!]],
    ['Region', ({ region }) => region],
    ['Base voltage', ({ id }) => stated(id, BUS.baseKv) || null, 'kV'],
    ['Voltage', ({ vm }) => vm, 'p.u.'],
    ['Minimum voltage', ({ id }) => stated(id, BUS.vmMin), 'p.u.'],
    ['Maximum voltage', ({ id }) => stated(id, BUS.vmMax), 'p.u.'],
    ['Angle', ({ vaDeg }) => vaDeg, 'deg'],
    ['Load P', ({ loadMw }) => loadMw, 'MW'],
    ['Load Q', ({ loadMvar }) => loadMvar, 'Mvar'],
    ['Supply', ({ supplyMw }) => supplyMw, 'MW'],
    ['Expected shed', ({ expectedShedMw }) => expectedShedMw, 'MW'],
    ['Price', ({ lmp }) => lmp, '$/MWh'],
    ['Energy part', ({ lmpEnergy }) => lmpEnergy, '$/MWh'],
    ['Loss part', ({ lmpLoss }) => lmpLoss, '$/MWh'],
    ['Congestion part', ({ lmpCongestion }) => lmpCongestion, '$/MWh'],
    ['Reactive price', ({ reactivePrice }) => reactivePrice, '$/Mvarh'],
  ])
}

export function generatorTable(powerCase: PowerCase, { generators }: OperatingPoint): ReportTable {
  const { gen, busNames, genFuels, machineIds } = powerCase
  const rowOf = busRowsById(powerCase)
  const hasReserve = generators.some(({ reserveUpMw }) => reserveUpMw !== undefined)
  const responds = generators.some(({ participation }) => participation !== undefined)
  const stated = (column: number) => (unit: GeneratorResult) => cell(gen, unit.row - 1, column)
  return tableOf('Generators', generators, [
    ['Generator', ({ row }) => row],
    ['Bus', ({ bus }) => bus],
    busNames !== undefined && ['Bus name', ({ bus }) => busNames[rowOf.get(bus)!]],
    machineIds !== undefined && ['Unit', ({ row }) => machineIds[row - 1]],
    ['Base voltage', ({ bus }) => equipmentNames(powerCase).busKv(bus) || null, 'kV'],
    genFuels !== undefined && ['Fuel', ({ row }) => genFuels[row - 1]],
    ['Region', ({ region }) => region],
    ['P', ({ pMw }) => pMw, 'MW'],
    ['Q', ({ qMvar }) => qMvar, 'Mvar'],
    hasReserve && ['Reserve up', ({ reserveUpMw }) => reserveUpMw, 'MW'],
    hasReserve && ['Reserve down', ({ reserveDownMw }) => reserveDownMw, 'MW'],
    responds && ['Participation', ({ participation }) => participation, 'share'],
    responds && ['Holds voltage', ({ holdsVoltage }) => (holdsVoltage ? 'yes' : 'no')],
    ['Cost', ({ costPerHour }) => costPerHour, '$/h'],
    ['Minimum P', stated(GEN.pMin), 'MW'],
    ['Maximum P', stated(GEN.pMax), 'MW'],
    ['Minimum Q', stated(GEN.qMin), 'Mvar'],
    ['Maximum Q', stated(GEN.qMax), 'Mvar'],
  ])
}

function endColumns(powerCase?: PowerCase): (ColumnOf<Pick<BranchResult, 'from' | 'to'>> | false)[] {
  const { busName } = equipmentNames(powerCase)
  const hasNames = powerCase?.busNames !== undefined
  return [
    ['From bus', ({ from }) => from],
    ['To bus', ({ to }) => to],
    hasNames && ['From name', ({ from }) => busName(from) || null],
    hasNames && ['To name', ({ to }) => busName(to) || null],
  ]
}

function branchColumns(powerCase?: PowerCase): (ColumnOf<BranchResult> | false)[] {
  const { busKv, circuit } = equipmentNames(powerCase)
  const branchNames = powerCase?.branchNames
  return [
    ['Branch', ({ row }) => row],
    ...endColumns(powerCase),
    powerCase !== undefined && ['Circuit', ({ row }) => circuit(row) || '1'],
    branchNames !== undefined && ['Name', ({ row }) => branchNames[row - 1] || null],
    powerCase !== undefined && ['From voltage', ({ from }) => busKv(from) || null, 'kV'],
    powerCase !== undefined && ['To voltage', ({ to }) => busKv(to) || null, 'kV'],
  ]
}

const FLOW_COLUMNS: ColumnOf<BranchResult>[] = [
  ['P in at from end', ({ pFromMw }) => pFromMw, 'MW'],
  ['Q in at from end', ({ qFromMvar }) => qFromMvar, 'Mvar'],
  ['P in at to end', ({ pToMw }) => pToMw, 'MW'],
  ['Q in at to end', ({ qToMvar }) => qToMvar, 'Mvar'],
  ['Loss', ({ pFromMw, pToMw }) => pFromMw + pToMw, 'MW'],
  ['Rating', ({ ratingMva }) => ratingMva, 'MVA'],
  ['Loading', ({ loading }) => loading, 'share'],
]

export function branchTable({ branches }: OperatingPoint, powerCase?: PowerCase): ReportTable {
  return tableOf('Branches', branches, [
    ...branchColumns(powerCase),
    ...FLOW_COLUMNS,
    ['Tie', ({ tie }) => (tie ? 'yes' : 'no')],
  ])
}

export function tieTable({ buses, branches }: OperatingPoint, powerCase?: PowerCase): ReportTable {
  const regionOf = new Map(buses.map(({ id, region }) => [id, region]))
  const ties = branches.filter(({ tie }) => tie)
  return tableOf('Ties', ties, [
    ...branchColumns(powerCase),
    ['From region', ({ from }) => regionOf.get(from)],
    ['To region', ({ to }) => regionOf.get(to)],
    ...FLOW_COLUMNS,
  ])
}

export function dcLineTable({ dcLines }: OperatingPoint, powerCase?: PowerCase): ReportTable {
  const names = powerCase?.dcLineNames
  return tableOf('DC lines', dcLines, [
    ['DC line', ({ row }) => row],
    names !== undefined && ['Name', ({ row }) => names[row - 1] || null],
    ...endColumns(powerCase),
    ['P drawn', ({ pFromMw }) => pFromMw, 'MW'],
    ['P delivered', ({ pToMw }) => pToMw, 'MW'],
    ['Q into from bus', ({ qFromMvar }) => qFromMvar, 'Mvar'],
    ['Q into to bus', ({ qToMvar }) => qToMvar, 'Mvar'],
  ])
}
