import {
  describeEdit,
  entryTable,
  formatNumber,
  formatValue,
  reportOf,
  resolveCell,
  screeningSummary,
  settingEntries,
  sumOf,
  type StudyResult,
  type StudySettings,
  type Unit,
} from '../../src-solver/index.ts'
import type { RunSummary } from '../../src-main/api/contract.ts'
import { modelName } from '../runs/run-labels.ts'
import { costsName } from '../state/costs.ts'
import { sameData } from '../state/same-data.ts'
import type { FigureRow } from '../table/FigureCard.tsx'

type Figure = Omit<FigureRow, 'values'> & { unit: Unit; value: number | null | undefined }

/** `+1.50`, `-0.20`, `0.00` */
export function signed(text: string): string {
  return /^[\d.,]*[1-9]/.test(text) ? `+${text}` : text
}

/** Each figure of the two schedules, then B − A, then that as a share of A. An unsolved run has none. */
export function figureDifferences(a: StudyResult | null, b: StudyResult | null): FigureRow[] {
  const sides = [a, b].map((result) => new Map(figuresOf(result).map((figure) => [figure.label, figure])))
  return [...new Map([...sides[0], ...sides[1]]).values()].map(({ label, unit, meaning }) => {
    const [first, second] = sides.map((side) => side.get(label)?.value ?? null)
    if (first === null || second === null) return { label, unit, meaning, values: [first, second, null, null] }
    const difference = second - first
    const differenceText =
      unit === 'share' ? `${formatNumber(100 * difference, 1)} points` : formatValue(difference, unit)
    const change = unit !== 'share' && first >= 0.005 ? signed(`${formatNumber((100 * difference) / first)}%`) : null
    return {
      label,
      unit,
      meaning,
      values: [first, second, difference, change],
      texts: [undefined, undefined, signed(differenceText)],
    }
  })
}

function figuresOf(result: StudyResult | null): Figure[] {
  if (result?.status !== 'optimal') return []
  const ofOutages = (result.screening ? screeningSummary(result.screening) : []).map(([label, value, unit]) => ({
    label,
    unit: unit!,
    value: value as number | null,
  }))
  if (!result.buses.length) return ofOutages
  const figures: Figure[] = [
    ...reportOf(result).comparison.figures.map((row) => ({ ...row, value: row.values.at(-1) })),
    { label: 'Forecast load', unit: 'MW', value: sumOf(result.buses, ({ loadMw }) => loadMw) },
    { label: 'Scheduled generation', unit: 'MW', value: sumOf(result.generators, ({ pMw }) => pMw) },
    { label: 'Branch losses', unit: 'MW', value: sumOf(result.branches, ({ pFromMw, pToMw }) => pFromMw + pToMw) },
    { label: 'Value of lost load', unit: '$/MWh', value: result.penalty },
  ]
  return [...figures, ...ofOutages].filter(({ value }) => typeof value === 'number')
}

const listed = (texts: string[]): string => texts.join('; ') || 'None'

function settingTexts(settings: StudySettings): Map<string, string> {
  const { rows, columns } = entryTable('Settings', settingEntries(settings))
  const texts = rows.map(([label, cell]): [string, string] => {
    const { value, unit } = resolveCell(cell, columns[1])
    return [String(label), unit ? formatValue(Number(value), unit) : String(value)]
  })
  return new Map([...texts, ['Model', modelName(settings)]])
}

/** The settings and what-if changes in which the two runs differ. */
export function inputDifferences(runs: [RunSummary, RunSummary]): FigureRow[] {
  const sides = runs.map(({ settings }) => settingTexts(settings))
  // A screening at the file's dispatch has none of a schedule's settings, and that says nothing of each.
  const atFile = runs.some(({ settings }) => settings.screening?.at === 'file')
  const rows: FigureRow[] = [...new Set(sides.flatMap((side) => [...side.keys()]))]
    .map((label) => ({ label, values: sides.map((side) => side.get(label) ?? null) }))
    .filter(({ values }) => values[0] !== values[1] && !(atFile && values.includes(null)))
  // A table of regions or scenarios can differ under one name.
  for (const [key, label] of [
    ['regions', 'Regions'],
    ['scenarioTable', 'Scenario file'],
  ] as const) {
    if (atFile || sameData(runs[0].settings[key], runs[1].settings[key])) continue
    if (!rows.some((row) => row.label === label)) rows.push({ label, values: ['One table', 'Another table'] })
  }
  const costs = runs.map((run) => costsName(run.costs))
  if (costs[0] !== costs[1]) rows.unshift({ label: 'Costs', values: costs })
  else if (runs[0].costs && runs[0].caseOptionsSha256 !== runs[1].caseOptionsSha256)
    rows.unshift({ label: 'Costs', values: ['One table', 'Another table'] })
  if (sameData(runs[0].edits, runs[1].edits)) return rows
  return [
    { label: 'What-if changes', values: runs.map(({ edits }) => listed(edits.map((edit) => describeEdit(edit)))) },
    ...rows,
  ]
}
