import { Activity, Play, Waypoints } from 'lucide-react'
import type { ReactNode } from 'react'
import { disagreementTable, relaxationTable } from '../../src-solver/report/result-tables.ts'
import type { StudyResult } from '../../src-solver/study/result.ts'
import { Button } from '../controls/Button.tsx'
import { useStudy, type ShownRun } from '../state/hooks.ts'
import { runningRun, runWith } from '../state/runs.ts'
import { reveal, showView, type ElementRef } from '../state/store.ts'
import { byElementName, ReportCard, SELECTION_NOTE } from '../table/ReportCard.tsx'

/** Why there is no schedule. It shows none of the run's costs or flows. */
export function Unsolved({ result: { relaxations, disagreements } }: { result: StudyResult }): ReactNode {
  return (
    <>
      {relaxations.length > 0 && (
        <ReportCard
          table={relaxationTable(relaxations)}
          term="relaxation"
          wide
          elementOf={byElementName(relaxations)}
          note={SELECTION_NOTE}
        />
      )}
      {disagreements.length > 0 && (
        <ReportCard
          table={disagreementTable(disagreements)}
          precise
          term="tieLine"
          wide
          elementOf={([row]) => branch(row as number)}
          note={SELECTION_NOTE}
        />
      )}
    </>
  )
}

export function Remedies({ result }: ShownRun): ReactNode {
  const { status, method, relaxations, disagreements, convergence } = result
  const running = runningRun(useStudy()) !== undefined
  const culprits = [...relaxations, ...disagreements.map(({ row }) => branch(row))]
  return (
    <div className="row">
      {status === 'not-converged' && method === 'admm' && (
        <Button
          variant="primary"
          icon={Play}
          disabled={running}
          onClick={() => runWith({ method: 'newton', paper: false })}
        >
          Run with Newton
        </Button>
      )}
      {culprits.length > 0 && (
        <Button icon={Waypoints} onClick={() => reveal(culprits)}>
          Show on the diagram
        </Button>
      )}
      {convergence.rounds.length > 0 && (
        <Button icon={Activity} onClick={() => showView('convergence')}>
          See the convergence
        </Button>
      )}
    </div>
  )
}

function branch(id: number): ElementRef {
  return { element: 'branch', id }
}
