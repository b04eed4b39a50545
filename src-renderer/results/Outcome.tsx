import { Download } from 'lucide-react'
import type { ReactNode } from 'react'
import {
  counted,
  describeProblem,
  equipmentNames,
  formatQuantity,
  formatResidual,
  formatValue,
  hasEffect,
  LEAST_LOSSES_WARNING,
  METHOD_NAMES,
  reportOf,
  STATUS_NAMES,
  stepName,
  type StudyResult,
} from '../../src-solver/index.ts'
import { Badge, Banner } from '../controls/Banner.tsx'
import { Button } from '../controls/Button.tsx'
import { Card, Facts } from '../controls/layout.tsx'
import { Mentions } from '../runs/Mentions.tsx'
import { startTime } from '../runs/run-labels.ts'
import { VerdictText } from '../runs/VerdictText.tsx'
import { exportShownRun } from '../state/commands.ts'
import { useCaseOf, useStudy, type ShownRun } from '../state/hooks.ts'
import { runName } from '../state/runs.ts'
import { showView } from '../state/store.ts'
import { withoutFlags } from '../state/without-flags.ts'
import { Remedies } from './Remedies.tsx'

const TONES = { optimal: 'good', infeasible: 'danger', 'not-converged': 'danger', cancelled: undefined } as const

export function Outcome(run: ShownRun): ReactNode {
  const { summary, result, stale } = run
  const { status, method, regionCount, tieLineCount, penalty } = result
  const powerCase = useCaseOf(result)
  const { verdict, outcome, prices, judged } = reportOf(result, powerCase)
  const solved = status === 'optimal'
  const byRegions = method !== 'central'
  const actions = (
    <span className="row">
      <span className="muted small">{startTime(summary)}</span>
      {stale && <Badge tone="warning">Stale</Badge>}
      {!(solved && verdict) && <Badge tone={TONES[status]}>{STATUS_NAMES[status]}</Badge>}
      {solved && (
        <Button variant="quiet" icon={Download} onClick={() => exportShownRun('xlsx')}>
          Save as spreadsheet
        </Button>
      )}
    </span>
  )
  return (
    <Card title={runName(summary, useStudy().runs)} wide actions={actions}>
      {solved && verdict && (
        <VerdictText verdict={verdict}>
          {Boolean(judged?.violations.length) && (
            <Button onClick={() => showView('reliability')}>See the violations</Button>
          )}
          {(result.screening || verdict.level === 'ready') && (
            <Button onClick={() => showView('outages')}>
              {result.screening ? 'See the outages' : 'Check it against outages'}
            </Button>
          )}
        </VerdictText>
      )}
      <p className={solved && verdict ? 'muted' : 'lead'}>
        <Mentions text={outcome} />
      </p>
      {!solved && result.message && (
        <p>
          <Mentions text={equipmentNames(powerCase).spelledOut(withoutFlags(result.message))} />
        </p>
      )}
      {!solved && <Remedies {...run} />}
      {status !== 'cancelled' && (
        <Facts
          facts={[
            {
              label: 'Method',
              term: 'method',
              value: `${METHOD_NAMES[method]}, ${counted(result.iterations, stepName(method))}`,
            },
            byRegions && { label: 'Regions', value: `${regionCount}, with ${counted(tieLineCount, 'tie line')}` },
            method === 'admm' &&
              solved && { label: 'Tie mismatch', term: 'tieLine', value: `${formatResidual(result.tieMismatchMw)} MW` },
            solved &&
              result.scenarioCount > 0 && {
                label: 'Solved on',
                term: hasEffect(summary.settings, 'keep') ? 'reduction' : 'margin',
                value: counted(result.scenarioCount, 'scenario'),
              },
            penalty !== null && {
              label: 'Value of lost load',
              term: 'penalty',
              value: formatQuantity(penalty, '$/MWh'),
            },
            ...prices.map(([label, value, unit = '$/h']) => ({ label, value: formatValue(Number(value), unit) })),
            { label: 'Solve time', value: formatQuantity(result.solveSeconds, 's') },
          ]}
        />
      )}
    </Card>
  )
}

export function RunNotes({ result }: { result: StudyResult }): ReactNode {
  // What the import report says of single pieces of equipment would bury the rest.
  const ofImport = useStudy().warnings.filter(({ note, row }) => note || row)
  const reported = new Set(ofImport.map(describeProblem))
  const warnings = result.warnings.filter((text) => !reported.has(text) || text === LEAST_LOSSES_WARNING.message)
  if (warnings.length === 0) return null
  return (
    <Banner tone="warning">
      {warnings.map((note, index) => (
        <p key={index}>{withoutFlags(note)}</p>
      ))}
    </Banner>
  )
}
