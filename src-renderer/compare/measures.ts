import { CONSEQUENCE_NAMES, generatorName, rankingOf } from '../../src-solver/index.ts'
import type { BranchResult, BusResult, GeneratorResult, OperatingPoint, Screening } from '../../src-solver/index.ts'
import type { Measure, Reading } from './DifferenceCard.tsx'

const ofGenerators =
  (key: Exclude<keyof GeneratorResult, 'holdsVoltage'>) =>
  (point: OperatingPoint): Reading[] =>
    point.generators.map((unit) => ({
      name: generatorName(unit),
      value: unit[key],
      of: { element: 'generator', id: unit.row },
    }))

const ofBuses =
  (key: keyof BusResult) =>
  (point: OperatingPoint): Reading[] =>
    point.buses.map((bus) => ({ name: `Bus ${bus.id}`, value: bus[key], of: { element: 'bus', id: bus.id } }))

const ofBranches =
  (key: Exclude<keyof BranchResult, 'tie'>) =>
  (point: OperatingPoint): Reading[] =>
    point.branches.map(({ row: id, from, to, [key]: value }) => ({
      name: `Branch ${id} (${from}–${to})`,
      value,
      of: { element: 'branch', id },
    }))

export const EQUIPMENT_MEASURES: Measure<OperatingPoint>[] = [
  { label: 'Generator P', unit: 'MW', read: ofGenerators('pMw') },
  { label: 'Generator Q', unit: 'Mvar', read: ofGenerators('qMvar') },
  { label: 'Reserve up', unit: 'MW', read: ofGenerators('reserveUpMw') },
  { label: 'Reserve down', unit: 'MW', read: ofGenerators('reserveDownMw') },
  { label: 'Bus voltage', unit: 'p.u.', read: ofBuses('vm') },
  { label: 'Bus angle', unit: 'deg', read: ofBuses('vaDeg') },
  { label: 'Bus price', unit: '$/MWh', read: ofBuses('lmp') },
  { label: 'Bus supply', unit: 'MW', read: ofBuses('supplyMw') },
  { label: 'Branch flow', unit: 'MW', read: ofBranches('pFromMw') },
  { label: 'Branch loading', unit: 'share', read: ofBranches('loading') },
]

const ofOutages =
  (key: 'severity' | 'worstLoading' | 'lowestVm') =>
  (screening: Screening): Reading[] =>
    rankingOf(screening).outages.map((outage) => ({
      name: outage.label,
      value: (outage.consequence === 'collapse' ? null : outage[key]) ?? CONSEQUENCE_NAMES.collapse,
    }))

export const OUTAGE_MEASURES: Measure<Screening>[] = [
  { label: 'Severity of each outage', unit: 'MW', read: ofOutages('severity') },
  { label: 'Highest loading after each outage', unit: 'share', read: ofOutages('worstLoading') },
  { label: 'Lowest voltage after each outage', unit: 'p.u.', read: ofOutages('lowestVm') },
  {
    label: 'Worst loading of each branch',
    unit: 'share',
    read: ({ worstLoadings }) => worstLoadings.map(({ row, loading }) => ({ name: `Branch ${row}`, value: loading })),
  },
]
