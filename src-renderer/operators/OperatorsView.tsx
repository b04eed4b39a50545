import { Download, Play, Square, X } from 'lucide-react'
import { type ReactNode } from 'react'
import {
  counted,
  METHOD_NAMES,
  reportOf,
  STATUS_NAMES,
  stepName,
  type Presence,
  type RegionStatus,
  type StudyResult,
} from '../../src-solver/index.ts'
import type { Coordination } from '../../src-main/api/operators-contract.ts'
import { Badge, Banner } from '../controls/Banner.tsx'
import { Button, IconButton } from '../controls/Button.tsx'
import { SelectField } from '../controls/fields.tsx'
import { Card, Facts, Page } from '../controls/layout.tsx'
import { Menu } from '../controls/Menu.tsx'
import { SolveCharts } from '../convergence/SolveCharts.tsx'
import { VerdictText } from '../runs/VerdictText.tsx'
import { RunNameButton } from '../runs/RunName.tsx'
import { runAfterTyping } from '../state/commands.ts'
import { useLive } from '../state/live.ts'
import { runName } from '../state/runs.ts'
import { sameData } from '../state/same-data.ts'
import { ReportTables } from '../table/ReportCard.tsx'
import {
  cancelJointRun,
  closeCoordination,
  exportJointRun,
  JOINT_RUN,
  showJointRun,
  useOperators,
} from '../state/operators.ts'

const PRESENCES: Record<Presence, { label: string; tone?: 'good' | 'warning'; status: RegionStatus }> = {
  absent: { label: 'Not connected', status: 'waiting' },
  connected: { label: 'Connected', tone: 'good', status: 'solving' },
  busy: { label: 'Serving another coordinator', tone: 'warning', status: 'waiting' },
  rejoining: { label: 'Catching up', tone: 'warning', status: 'restarting' },
}

const EXPORTS = [
  { label: 'Workbook', detail: '.xlsx', run: () => exportJointRun('xlsx') },
  { label: 'CSV tables', detail: '.zip', run: () => exportJointRun('csv') },
]

export function OperatorsView({ coordination }: { coordination: Coordination }): ReactNode {
  const { study, fileName, regions, tieLineCount, server, running, result, failure } = coordination
  const stale = useOperators(
    ({ changes }) => !sameData(coordination.settings, { ...coordination.settings, ...changes }),
  )
  const size = [fileName, counted(regions.length, 'region'), counted(tieLineCount, 'tie line')]
  return (
    <>
      <div className="header row operators-header">
        <div className="header-title">
          <h1 className="truncate">Operators of {study}</h1>
          <p className="muted small truncate">{size.join(' · ')}</p>
        </div>
        <RunPicker {...coordination} />
        <Menu label="Export" icon={Download} disabled={!result} items={EXPORTS} />
        <Button
          className="run-button"
          variant={running ? 'plain' : 'primary'}
          icon={running ? Square : Play}
          disabled={!server}
          onClick={running ? cancelJointRun : runAfterTyping}
        >
          {running ? 'Cancel' : 'Run'}
        </Button>
        <IconButton icon={X} label="Close and disconnect" disabled={running} onClick={closeCoordination} />
      </div>
      <Page label="Operators">
        {server?.reachable === false && <Banner tone="warning">{server.host} is out of reach. Trying again.</Banner>}
        {failure && (
          <Banner tone="danger">
            <span className="operators-lines">{failure}</span>
          </Banner>
        )}
        {result && coordination.saveError && (
          <Banner tone="danger">
            <strong>This run is not saved in the study file.</strong> {coordination.saveError} Export it to keep it.
          </Banner>
        )}
        {result && stale && (
          <Banner tone="warning">
            <strong>Stale results.</strong> This run was made before the settings changed.
          </Banner>
        )}
        {result?.message && <Banner tone={result.status === 'cancelled' ? 'info' : 'danger'}>{result.message}</Banner>}
        {[...(server?.warnings ?? []), ...(result?.warnings ?? [])].map((warning) => (
          <Banner key={warning} tone="warning">
            {warning}
          </Banner>
        ))}
        <Attendance {...coordination} />
        {running ? <LiveCharts regions={regions} /> : result && <Outcome result={result} />}
      </Page>
    </>
  )
}

function RunPicker({ runs, runId }: Coordination): ReactNode {
  if (runId === null) return null
  const options = runs.map((run) => ({ value: run.id, label: `${runName(run, runs)} · ${STATUS_NAMES[run.status]}` }))
  return (
    <>
      <SelectField bare label="Run shown" value={runId} options={options} onChange={showJointRun} />
      <RunNameButton run={runs.find(({ id }) => id === runId)} />
    </>
  )
}

function Attendance({ regions, server, running, settings }: Coordination): ReactNode {
  const label = useLive((runs) => runs[JOINT_RUN]?.stage?.label)
  const facts = regions.map(({ region, tieLineCount, presence }) => ({
    label: `Region ${region} · ${counted(tieLineCount, 'tie')}`,
    value: <Badge tone={PRESENCES[presence].tone}>{server ? PRESENCES[presence].label : 'Unknown'}</Badge>,
  }))
  const note = !server
    ? 'Connect to the NATS server to see who is there.'
    : running
      ? `A region that is away for ${settings.waitSeconds} s ends the run.`
      : `Each operator joins at ${server.host} with "tieline region" and its own file.`
  return (
    <Card
      title="Who is connected"
      wide
      note={note}
      actions={running && <Badge tone="info">{label ?? 'Starting'}</Badge>}
    >
      <Facts facts={facts} />
    </Card>
  )
}

function LiveCharts({ regions }: Pick<Coordination, 'regions'>): ReactNode {
  const solve = useLive((runs) => runs[JOINT_RUN]?.solves.at(-1))
  const statuses = Object.fromEntries(regions.map(({ region, presence }) => [region, PRESENCES[presence].status]))
  return solve && <SolveCharts key={solve.stage} {...solve} regionStatus={statuses} />
}

function Outcome({ result }: { result: StudyResult }): ReactNode {
  const { status, method, iterations, convergence } = result
  const { verdict, outcome, sentences } = reportOf(result)
  const effort = `${STATUS_NAMES[status]} · ${METHOD_NAMES[method]} · ${counted(iterations, stepName(method))}`
  return (
    <>
      {status === 'optimal' && (
        <Card title="Outcome" wide actions={<Badge tone={verdict ? undefined : 'good'}>{effort}</Badge>}>
          {verdict && <VerdictText verdict={verdict} detached />}
          <p className={verdict ? 'muted' : 'lead'}>{[outcome, ...sentences].join(' ')}</p>
        </Card>
      )}
      <ReportTables result={result} view="results" />
      {convergence.rounds.length > 0 && <SolveCharts method={method} convergence={convergence} />}
    </>
  )
}
