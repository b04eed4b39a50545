import { useMemo, type ReactNode } from 'react'
import { BUS, cell, counted, formatQuantity, islandsOf, listOfBuses } from '../../src-solver/index.ts'
import { Badge, Banner } from '../controls/Banner.tsx'
import { Button } from '../controls/Button.tsx'
import { VerdictBadge } from '../runs/VerdictText.tsx'
import { addEdit, undo } from '../state/changes.ts'
import { useShownRun, useStudy, useWhatIfCase } from '../state/hooks.ts'
import { useChoices, useShownState, type ShownState } from '../state/shown.ts'
import { reveal, showView, useApp } from '../state/store.ts'
import { describeState } from './describe-state.ts'
import { StatePicker } from './StatePicker.tsx'
import './what-if.css'

/** Which state of the network is shown, and how it fares. */
export function StateBar(): ReactNode {
  const state = useShownState()
  const stale = useShownRun()?.stale && state.kind !== 'file' && state.changes === 0
  return (
    <section className="state-bar" aria-label="State shown" aria-busy={state.pending}>
      <div className="state-line">
        <StatePicker />
        {state.changes > 0 && <Badge tone="info">What-if: {counted(state.changes, 'change')}</Badge>}
        {stale && <Badge tone="warning">Stale: the settings have changed</Badge>}
        <span className="state-outcome row" role="status">
          <Outcome {...state} />
          <span className="muted small">{describeState(state)}</span>
        </span>
      </div>
      <Failure {...state} />
      <Islands />
    </section>
  )
}

function Outcome({ pending, failure, point, violations, verdict }: ShownState): ReactNode {
  if (verdict?.level) {
    return (
      <Button variant="link" title="The verdict on this schedule" onClick={() => showView('results')}>
        <VerdictBadge verdict={verdict} />
      </Button>
    )
  }
  if (failure) return null
  if (!point) return pending && <Badge>Solving…</Badge>
  // That an optimum is within its limits says nothing of whether it can be operated.
  if (!violations) return null
  if (violations.length === 0) return <Badge tone="good">Within limits</Badge>
  const broken = `${counted(violations.length, 'limit')} broken`
  // An optimum leaves many units at a limit, and the least change takes them past it.
  const ofUnitsOnly = violations.every(({ kind }) => /^[pq]-/.test(kind))
  return ofUnitsOnly ? <Badge tone="warning">{broken}, of units only</Badge> : <Badge tone="danger">{broken}</Badge>
}

function Failure({ kind, failure, remedy, changes }: ShownState): ReactNode {
  const undoesEdit = useApp(({ undoStack }) => undoStack.at(-1)?.edits !== undefined)
  if (!failure) return null
  const share = (): void => useChoices.setState(({ fileRules }) => ({ fileRules: { ...fileRules, ...remedy } }))
  const actions = [
    kind === 'file' && remedy && (
      <Button key="share" onClick={share}>
        Share the slack
      </Button>
    ),
    changes > 0 && undoesEdit && (
      <Button key="undo" onClick={undo}>
        Undo the change
      </Button>
    ),
  ].filter(Boolean)
  return (
    <Banner tone="danger" actions={actions.length > 0 && actions}>
      <strong>No power flow.</strong> {failure}
    </Banner>
  )
}

/** Load that nothing can reach stops a run, and so do most islands that an edit has split off. */
function Islands(): ReactNode {
  const {
    powerCase: imported,
    settings: { dcLines },
  } = useStudy()
  const powerCase = useWhatIfCase()
  const importedCount = useMemo(() => islandsOf(imported).length, [imported])
  const [, ...others] = useMemo(() => islandsOf(powerCase, { dcLines }), [powerCase, dcLines])
  const dead = others.filter(({ hasGeneration, loadMw }) => !hasGeneration && loadMw !== 0)
  const islands = dead.length > 0 || others.length < importedCount ? dead : others.slice(importedCount - 1)
  if (islands.length === 0) return null
  const buses = islands.flatMap(({ busRows }) => busRows.map((row) => cell(powerCase.bus, row, BUS.id)))
  const load = formatQuantity(
    islands.reduce((sum, { loadMw }) => sum + loadMw, 0),
    'MW',
  )
  const actions = (
    <>
      <Button variant="quiet" onClick={() => reveal(buses.map((id) => ({ element: 'bus', id })))}>
        Show where
      </Button>
      <Button onClick={() => addEdit({ kind: 'bus-status', buses, inService: false })}>
        Take {islands.length > 1 ? 'the islands' : 'the island'} out of service
      </Button>
    </>
  )
  return (
    <Banner tone="warning" actions={actions}>
      <strong>Cut off: {listOfBuses(buses)}</strong>, with {load} of load
      {dead.length > 0 ? ' and no generator. A run cannot serve it.' : '.'}
    </Banner>
  )
}
