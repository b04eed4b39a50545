import { useMemo, useState, type ReactNode } from 'react'
import { formatValue, type ElementRef, type Unit } from '../../src-solver/index.ts'
import { SelectField } from '../controls/fields.tsx'
import type { Column } from '../table/columns.ts'
import { TableCard } from '../table/DataTable.tsx'
import { signed } from './differences.ts'

/** Readings of two runs are of the same thing where their names are. Words stand in for a figure that there is not. */
export interface Reading {
  name: string
  value: number | string | null | undefined
  of?: ElementRef
}

export interface Measure<Side> {
  label: string
  unit: Unit
  read(side: Side): Reading[]
}

type Pair = Reading & Record<'a' | 'b', Reading['value']> & { difference: number | null }

interface DifferenceCardProps<Side> {
  title: string
  measureLabel: string
  nameLabel: string
  measures: Measure<Side>[]
  a: Side
  b: Side
  /** Where what only one run has is listed. */
  unpaired: 'first' | 'last'
  /** Given where both runs are of the open study, whose case names the equipment and whose diagram can show it. */
  nameOf?(reading: Reading): string
}

const isMissing = (value: Reading['value']): boolean => value === null || value === undefined

function pairsOf(sides: Reading[][], unpaired: 'first' | 'last'): Pair[] {
  const [first, second] = sides.map((readings) => new Map(readings.map((reading) => [reading.name, reading])))
  const size = ({ a, b, difference }: Pair): number => {
    const isLast = unpaired === 'last' ? isMissing(a) || isMissing(b) : isMissing(a) && isMissing(b)
    return isLast ? -1 : Math.abs(difference ?? (a === b ? 0 : Number.MAX_VALUE))
  }
  return [...new Map([...first, ...second]).values()]
    .map((reading) => {
      const [a, b] = [first.get(reading.name)?.value, second.get(reading.name)?.value]
      return { ...reading, a, b, difference: typeof a === 'number' && typeof b === 'number' ? b - a : null }
    })
    .sort((one, other) => size(other) - size(one))
}

/** A chosen measure in both runs, and B less A; the largest difference first. */
export function DifferenceCard<Side>(props: DifferenceCardProps<Side>): ReactNode {
  const { title, measureLabel, nameLabel, measures, a, b, unpaired, nameOf } = props
  const [chosen, setChosen] = useState(0)
  const { unit, read } = measures[chosen]
  const rows = useMemo(() => pairsOf([a, b].map(read), unpaired), [read, a, b, unpaired])
  const columns: Column<Pair>[] = [
    { label: nameLabel, letters: 56, value: nameOf ?? (({ name }) => name) },
    { label: 'A', unit, letters: 12, value: (pair) => pair.a },
    { label: 'B', unit, letters: 12, value: (pair) => pair.b },
    {
      label: 'Difference',
      unit,
      value: (pair) => pair.difference,
      text: (pair) => signed(formatValue(pair.difference, unit)),
    },
  ]
  const options = measures.map(({ label }, value) => ({ value, label }))
  return (
    <TableCard<Pair>
      title={`${title}, largest difference first`}
      wide
      columns={columns}
      rows={rows}
      elementOf={nameOf && rows[0]?.of && ((pair) => pair.of!)}
      actions={<SelectField bare label={measureLabel} value={chosen} options={options} onChange={setChosen} />}
    />
  )
}
