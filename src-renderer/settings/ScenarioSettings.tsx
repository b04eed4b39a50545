import type { ReactNode } from 'react'
import { counted, detectedKind, hasEffect, type StudySettings } from '../../src-solver/index.ts'
import { Button } from '../controls/Button.tsx'
import { NumberField, SelectField } from '../controls/fields.tsx'
import { Hint } from '../glossary/Hint.tsx'
import { isDeterministic } from '../runs/run-labels.ts'
import { changeSettings } from '../state/changes.ts'
import { openDialog } from '../state/dialogs.ts'
import { pickFiles } from '../state/files.ts'
import { useStudy } from '../state/hooks.ts'
import { DEFAULT_SETTINGS } from './defaults.ts'
import { Group } from './Group.tsx'
import { numberFields } from './number-fields.tsx'
import { changeUncertainty } from './uncertainty.ts'

const SOURCES = [
  { value: 'sampled', label: 'Sampled' },
  { value: 'table', label: 'From a file…' },
  { value: 'none', label: 'None' },
]

export function ScenarioSettings(): ReactNode {
  const { settings } = useStudy()
  const { scenarios, scenarioTable, uncertainty, clusters, seed } = settings
  const field = numberFields(settings)
  const source = scenarioTable ? 'table' : isDeterministic(settings) ? 'none' : 'sampled'
  const moreInUse =
    uncertainty.sampling !== 'random' ||
    uncertainty.correlationWithinArea + uncertainty.sigmaByArea.length + uncertainty.sigmaByBus.length > 0 ||
    clusters !== DEFAULT_SETTINGS.clusters ||
    seed !== DEFAULT_SETTINGS.seed

  function choose(chosen: string): void {
    if (chosen === 'table') return pickFiles('table')
    // A frontier or a target needs scenarios, and their controls are hidden without them.
    const none = { scenarios: 0, frontier: false, targetLosp: undefined }
    const sampled = { scenarios: scenarios || DEFAULT_SETTINGS.scenarios }
    changeSettings({ scenarioTable: undefined, ...(chosen === 'none' ? none : sampled) })
  }

  return (
    <Group title="Scenario" more={source !== 'none' && <MoreSettings {...settings} />} moreInUse={moreInUse}>
      <SelectField
        label="Uncertainty"
        hint={<Hint term="scenario" />}
        value={source}
        options={SOURCES}
        onChange={choose}
      />
      {source === 'none' && <p className="small muted">The forecast load alone: a deterministic optimal power flow.</p>}
      {scenarioTable && (
        <p className="small muted">
          {counted(scenarioTable.probability.length, 'scenario')} from {scenarioTable.name}
        </p>
      )}
      {source === 'sampled' && (
        <>
          <NumberField {...field('scenarios')} />
          <NumberField {...field('sigma')} />
        </>
      )}
      {source !== 'none' && (
        <>
          {hasEffect(settings, 'keep') && <NumberField {...field('keep')} />}
          <DialogLink label="Wind and solar" kind="renewables" state={renewablesState(settings)} />
          <UnusedRenewables />
        </>
      )}
    </Group>
  )
}

/** A planner who imports a wind farm expects its output to be uncertain, so say that it is not. */
function UnusedRenewables(): ReactNode {
  const { powerCase, settings } = useStudy()
  const { detectRenewables, renewables } = settings.uncertainty
  if (detectRenewables || renewables.length || settings.scenarioTable?.unitRows.length) return null
  const count = Array.from({ length: powerCase.gen.rows }, (_, row) => detectedKind(powerCase, row + 1)).filter(
    Boolean,
  ).length
  if (count === 0) return null
  return (
    <p className="small muted">
      The case has {counted(count, 'wind or solar unit')}, taken as certain.{' '}
      <Button variant="link" onClick={() => changeUncertainty({ detectRenewables: true })}>
        Make uncertain
      </Button>
    </p>
  )
}

function renewablesState({ uncertainty: { renewables, detectRenewables } }: StudySettings): string {
  return detectRenewables ? 'From the case' : renewables.length ? counted(renewables.length, 'unit') : 'None'
}

function DialogLink(props: { label: string; kind: 'renewables' | 'deviations'; state: string }): ReactNode {
  const { label, kind, state } = props
  return (
    <div className="field">
      <span>{label}</span>
      <Button className="field-button" aria-label={`${label}: ${state}`} onClick={() => openDialog({ kind })}>
        {state}…
      </Button>
    </div>
  )
}

function MoreSettings(settings: StudySettings): ReactNode {
  const field = numberFields(settings)
  return (
    <>
      {!settings.scenarioTable && <SamplingSettings {...settings} />}
      {hasEffect(settings, 'clusters') && <NumberField {...field('clusters')} disabled={settings.keep === 'all'} />}
      <NumberField {...field('seed')} />
    </>
  )
}

function SamplingSettings(settings: StudySettings): ReactNode {
  const { uncertainty } = settings
  const { sampling, correlationWithinArea: within, correlationBetweenAreas: between } = uncertainty
  const ownSigmas = uncertainty.sigmaByArea.length + uncertainty.sigmaByBus.length
  return (
    <>
      {hasEffect(settings, 'sampling') && (
        <SelectField
          label="Sampling"
          hint={<Hint term="sampling" />}
          value={sampling}
          options={[
            { value: 'random', label: 'Random' },
            { value: 'latin-hypercube', label: 'Latin hypercube' },
          ]}
          onChange={(sampling) => changeUncertainty({ sampling })}
        />
      )}
      <DialogLink label="σ by area or bus" kind="deviations" state={ownSigmas ? `${ownSigmas} set` : 'None'} />
      <NumberField
        label="Correlation"
        hint={<Hint term="correlation" />}
        unit="in an area"
        min={0}
        max={1}
        value={within}
        onChange={(value) =>
          changeUncertainty({ correlationWithinArea: value, correlationBetweenAreas: Math.min(between, value) })
        }
      />
      <NumberField
        label="Between areas"
        min={0}
        max={1}
        value={between}
        onChange={(value) =>
          changeUncertainty({ correlationBetweenAreas: value, correlationWithinArea: Math.max(within, value) })
        }
      />
    </>
  )
}
