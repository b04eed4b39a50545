import { CircleAlert, LoaderCircle, Unplug, Waypoints } from 'lucide-react'
import type { ReactNode } from 'react'
import {
  describeScreening,
  equipmentNames,
  reportOf,
  screeningSentences,
  type Screening,
} from '../../src-solver/index.ts'
import { Banner } from '../controls/Banner.tsx'
import { Button } from '../controls/Button.tsx'
import { Card, Empty, Page } from '../controls/layout.tsx'
import { sessionOf } from '../diagram/stage/session.ts'
import { Mentions } from '../runs/Mentions.tsx'
import { RunProgress } from '../runs/RunProgress.tsx'
import { VerdictText } from '../runs/VerdictText.tsx'
import { useCaseOf, useShownRun, useStudy, type ShownRun } from '../state/hooks.ts'
import { runName, runningRun } from '../state/runs.ts'
import { sameData } from '../state/same-data.ts'
import { showState } from '../state/shown.ts'
import { showView, useApp } from '../state/store.ts'
import { withoutFlags } from '../state/without-flags.ts'
import { OutageTables } from './OutageTables.tsx'
import { ScreeningForm } from './ScreeningForm.tsx'

export function OutagesView(): ReactNode {
  const { id } = useStudy()
  const shownRunId = useApp((state) => state.shownRunId)
  const run = useShownRun()
  return (
    <>
      <ScreeningForm key={`${id} ${shownRunId} ${Boolean(run)}`} />
      <Findings key={shownRunId} />
    </>
  )
}

function Findings(): ReactNode {
  const study = useStudy()
  const run = useShownRun()
  const summary = useApp(({ shownRunId }) => study.runs.find(({ id }) => id === shownRunId))
  const running = runningRun(study)
  if (running?.settings.screening)
    return <Empty icon={LoaderCircle} title="Screening outages" action={<RunProgress runId={running.id} />} />
  if (run?.result.screening) return <Screened run={run} screening={run.result.screening} />
  if (summary?.settings.screening && summary.status !== 'optimal') {
    return (
      <Empty icon={CircleAlert} title={`${runName(summary, study.runs)} has no outages to show`}>
        {summary.message && withoutFlags(summary.message)}
      </Empty>
    )
  }
  return (
    <Empty icon={Unplug} title="What if a line trips?">
      Screen outages to solve the AC power flow after each one, and rank them by the overloads, voltage violations and
      lost load that they cause.
    </Empty>
  )
}

function Screened({ run, screening }: { run: ShownRun; screening: Screening }): ReactNode {
  const { summary, result } = run
  const study = useStudy()
  const powerCase = useCaseOf(result)
  const { verdict } = reportOf(result, powerCase)
  const { spelledOut } = equipmentNames(powerCase)
  const details = spelledOut(screeningSentences(screening, reportOf(result).verdict).join(' '))
  const atFile = screening.settings.at === 'file'
  const origin = study.runs.find(({ id }) => id === summary.basedOnRunId) ?? summary

  function showWorstLoading(): void {
    sessionOf(study.powerCase).store.setState(({ appearance }) => ({
      appearance: { ...appearance, mode: 'outages' },
      camera: null,
    }))
    showState({ kind: atFile ? 'file' : 'schedule' })
    showView('diagram')
  }

  const colour = screening.worstLoadings.length > 0 && (
    <Button
      variant="quiet"
      icon={Waypoints}
      disabled={!sameData(summary.edits, study.edits)}
      onClick={showWorstLoading}
    >
      Worst loading on the diagram
    </Button>
  )
  const title = `Outages at ${atFile ? "the file's dispatch" : `the schedule of ${runName(origin, study.runs)}`}`
  return (
    <Page label="Outages">
      <Card title={title} wide actions={colour}>
        {verdict && <VerdictText verdict={verdict} />}
        <p className={verdict ? 'muted' : 'lead'}>{describeScreening(screening)}</p>
        {details && (
          <p className="muted">
            <Mentions text={details} />
          </p>
        )}
      </Card>
      {screening.warnings.length > 0 && (
        <Banner tone="warning">
          {screening.warnings.map((warning) => (
            <p key={warning}>{withoutFlags(warning)}</p>
          ))}
        </Banner>
      )}
      <OutageTables run={run} screening={screening} />
    </Page>
  )
}
