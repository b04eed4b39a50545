import { useId, useMemo, useState, type KeyboardEvent, type ReactNode } from 'react'
import { reveal, useApp } from '../state/store.ts'
import { findItems } from './find-items.ts'
import { describeItem, type Equipment, type Item } from './scene/equipment.ts'

const MOST_MATCHES = 8

export function Search({ equipment }: { equipment: Equipment }): ReactNode {
  const id = useId()
  const [query, setQuery] = useState('')
  const [active, setActive] = useState(0)
  const matches = useMemo(() => findItems(equipment, query, MOST_MATCHES), [equipment, query])

  function type(text: string): void {
    setQuery(text)
    setActive(0)
  }

  function choose(item: Item, adding: boolean): void {
    const kept = adding ? useApp.getState().selection.filter((ref) => equipment.find(ref) !== item) : []
    reveal([...kept, item])
    type('')
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: matches.length - 1 }[event.key]
    if (event.key === 'Escape') type('')
    else if (matches.length === 0) return
    else if (step !== undefined) setActive((active + step) % matches.length)
    else if (event.key === 'Enter' && !event.ctrlKey && !event.metaKey) choose(matches[active], event.shiftKey)
    else return
    event.preventDefault()
  }

  return (
    <div className="diagram-search">
      <input
        className="input"
        data-find
        role="combobox"
        aria-label="Find in the diagram"
        aria-autocomplete="list"
        aria-expanded={matches.length > 0}
        aria-controls={id}
        aria-activedescendant={matches.length > 0 ? `${id}-${active}` : undefined}
        placeholder="Find bus, 4-7, gen 2…"
        autoComplete="off"
        value={query}
        onChange={(event) => type(event.target.value)}
        onBlur={() => type('')}
        onKeyDown={onKeyDown}
      />
      <ul id={id} className="diagram-matches" role="listbox" aria-label="Matches" hidden={matches.length === 0}>
        {matches.map((item, index) => (
          <li
            key={index}
            id={`${id}-${index}`}
            className="truncate"
            role="option"
            aria-selected={index === active}
            onMouseDown={(event) => event.preventDefault()}
            onClick={(event) => choose(item, event.shiftKey)}
          >
            {describeItem(item)}
          </li>
        ))}
      </ul>
      {query.trim() && matches.length === 0 && (
        <p className="diagram-matches muted" role="status">
          No bus, branch or generator matches.
        </p>
      )}
    </div>
  )
}
