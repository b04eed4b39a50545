import { CircleAlert, LoaderCircle, Play, type LucideIcon } from 'lucide-react'
import type { ReactNode } from 'react'
import { Button } from '../controls/Button.tsx'
import { Empty } from '../controls/layout.tsx'
import { runAfterTyping } from '../state/commands.ts'
import { useShownRun, useStudy, type ShownRun } from '../state/hooks.ts'
import { runName, runningRun } from '../state/runs.ts'
import { showView, useApp } from '../state/store.ts'
import { withoutFlags } from '../state/without-flags.ts'
import { RUN_STATUS_NAMES } from './run-labels.ts'

interface WithRunProps {
  icon: LucideIcon
  /** What the view will show once there is a run. */
  promise: string
  View(run: ShownRun): ReactNode
}

/** Shows `View` for the shown run, or says why there is nothing to show. */
export function WithRun({ icon, promise, View }: WithRunProps): ReactNode {
  const study = useStudy()
  const run = useShownRun()
  const summary = useApp(({ shownRunId }) => study.runs.find(({ id }) => id === shownRunId))
  const loaded = useApp(({ results }) => summary && results.has(summary.id))
  if (run?.result.findings.kind === 'outages') {
    const action = <Button onClick={() => showView('outages')}>See the outages</Button>
    return (
      <Empty icon={icon} title={`${runName(run.summary, study.runs)} only screened outages`} action={action}>
        It took the file's dispatch as it is. Press Run to find a schedule.
      </Empty>
    )
  }
  if (run) return <View key={run.summary.id} {...run} />
  if (runningRun(study)) {
    return (
      <Empty icon={LoaderCircle} title="The run is under way">
        {promise}
      </Empty>
    )
  }
  if (summary && !loaded) return <Empty icon={LoaderCircle} title="Reading the run" />
  const start = (
    <Button icon={Play} onClick={runAfterTyping}>
      Start a run
    </Button>
  )
  if (!summary) {
    return (
      <Empty icon={icon} title="No run yet" action={start}>
        {promise}
      </Empty>
    )
  }
  const outcome = summary.status === 'optimal' ? 'cannot be read' : RUN_STATUS_NAMES[summary.status].toLowerCase()
  return (
    <Empty icon={CircleAlert} title={`${runName(summary, study.runs)}: ${outcome}`} action={start}>
      {withoutFlags(summary.message ?? 'It left no result.')}
    </Empty>
  )
}
