import { useMemo, useState } from 'react'
import { select, useApp, type ElementRef } from '../state/store.ts'

export interface RowSelection<Row> {
  /** The row that the keyboard is on. */
  cursor: number
  moveCursor(index: number): void
  has(row: Row): boolean
  /** As a click: alone, with Shift as a range, with Ctrl added or taken away. */
  choose(index: number, keys: { shiftKey?: boolean; ctrlKey?: boolean; metaKey?: boolean }): void
  chooseAll(): void
}

const keyOf = ({ element, id }: ElementRef): string => `${element} ${id}`

/** Rows that stand for network elements share the app's selection; others keep their own. */
export function useRowSelection<Row>(rows: Row[], elementOf?: (row: Row) => ElementRef): RowSelection<Row> {
  const [place, setPlace] = useState({ cursor: 0, anchor: 0 })
  const [own, setOwn] = useState<ReadonlySet<Row>>(new Set())
  const shared = useApp((state) => state.selection)
  const sharedKeys = useMemo(() => new Set(shared.map(keyOf)), [shared])
  const has = (row: Row): boolean => (elementOf ? sharedKeys.has(keyOf(elementOf(row))) : own.has(row))
  const set = (chosen: Row[]): void => (elementOf ? select(chosen.map(elementOf)) : setOwn(new Set(chosen)))
  return {
    cursor: Math.min(place.cursor, rows.length - 1),
    moveCursor: (index) => setPlace({ cursor: index, anchor: index }),
    has,
    choose(index, { shiftKey, ctrlKey, metaKey }) {
      const anchor = shiftKey ? place.anchor : index
      setPlace({ cursor: index, anchor })
      if (!shiftKey && (ctrlKey || metaKey)) set(rows.filter((row, at) => has(row) !== (at === index)))
      else set(rows.slice(Math.min(anchor, index), Math.max(anchor, index) + 1))
    },
    chooseAll: () => set(rows),
  }
}
