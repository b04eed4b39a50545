import { GitCompareArrows, LoaderCircle, Play } from 'lucide-react'
import { useMemo, type ReactNode } from 'react'
import { equipmentNames, KINDS, MODELS, type OperatingPoint } from '../../src-solver/index.ts'
import type { RunSummary } from '../../src-main/api/contract.ts'
import { Banner } from '../controls/Banner.tsx'
import { Button } from '../controls/Button.tsx'
import { SelectField } from '../controls/fields.tsx'
import { Card, Empty, Page } from '../controls/layout.tsx'
import { isDeterministic, modelName, RUN_STATUS_NAMES, runOptions } from '../runs/run-labels.ts'
import { useShownRun, useStudy, useWhatIfCase } from '../state/hooks.ts'
import { runName, runningRun, runWith } from '../state/runs.ts'
import { useApp } from '../state/store.ts'
import { FigureCard } from '../table/FigureCard.tsx'
import { figureDifferences, inputDifferences } from './differences.ts'
import { DifferenceCard } from './DifferenceCard.tsx'
import { EQUIPMENT_MEASURES, OUTAGE_MEASURES } from './measures.ts'
import { useSide, type Side } from './use-side.ts'
import './compare.css'

const MODELS_NOTE = 'Each model is judged in its own way. Only figures on the same row are like for like.'
const PENALTIES_NOTE = 'The values of lost load differ, so costs that include lost load are not like for like.'

export function CompareView(): ReactNode {
  const { runs } = useStudy()
  const shownRunId = useApp((state) => state.shownRunId)
  const others = runs.filter(({ id, status }) => id !== shownRunId && status !== 'running')
  const a = useSide((others.find(({ status }) => status === 'optimal') ?? others[0])?.id)
  const b = useSide(shownRunId ?? undefined)
  return (
    <>
      <div className="toolbar compare-sides">
        <SidePicker letter="A" side={a} />
        <SidePicker letter="B" side={b} />
      </div>
      {!a.run || !b.run || a.run.id === b.run.id ? (
        <Empty icon={GitCompareArrows} title="Two runs are needed" action={<OtherModel />}>
          Change a setting or make a what-if change and run again, or pick a run of another study above.
        </Empty>
      ) : a.result === undefined || b.result === undefined ? (
        <Empty icon={LoaderCircle} title="Reading the runs" />
      ) : (
        <Differences a={a as Required<Side>} b={b as Required<Side>} />
      )}
    </>
  )
}

function SidePicker({ letter, side }: { letter: string; side: Side }): ReactNode {
  const studies = useApp(({ workspace }) => workspace!.studies).filter(({ coordinated }) => !coordinated)
  const runs = runOptions(side.study)
  return (
    <div className="row">
      <strong>{letter}</strong>
      <SelectField
        bare
        label={`Study ${letter}`}
        value={side.study.id}
        options={studies.map(({ id, name }) => ({ value: id, label: name }))}
        onChange={side.chooseStudy}
      />
      <SelectField
        bare
        label={`Run ${letter}`}
        value={side.run?.id ?? 0}
        disabled={!side.run}
        options={side.run ? runs : [{ value: 0, label: 'No runs' }]}
        onChange={side.chooseRun}
      />
    </div>
  )
}

/** Offers the runs that put the models side by side. */
function OtherModel(): ReactNode {
  const study = useStudy()
  const run = useShownRun()
  if (run?.result.status !== 'optimal' || run.stale || isDeterministic(study.settings)) return null
  return MODELS.filter((model) => model !== study.settings.model).map((model) => (
    <Button
      key={model}
      icon={Play}
      disabled={runningRun(study) !== undefined}
      onClick={() => runWith({ model }, 'compare')}
    >
      Compare with the {KINDS[model].spec.name.toLowerCase()} model
    </Button>
  ))
}

function Differences({ a, b }: { a: Required<Side>; b: Required<Side> }): ReactNode {
  const openId = useStudy().id
  const names = equipmentNames(useWhatIfCase())
  const areOpen = a.study.id === openId && b.study.id === openId
  const figures = useMemo(() => figureDifferences(a.result, b.result), [a.result, b.result])
  const runs: [RunSummary, RunSummary] = [a.run, b.run]
  const inputs = inputDifferences(runs)
  if (a.study.id !== b.study.id) inputs.unshift({ label: 'Study', values: [a.study.name, b.study.name] })
  const headings = [a, b].map(
    ({ run, study }, index) => `${'AB'[index]}: ${runName(run, study.runs)}, ${modelName(run.settings).toLowerCase()}`,
  )
  const [penaltyA, penaltyB] = [a.result?.penalty, b.result?.penalty]
  const penaltiesDiffer = Boolean(penaltyA && penaltyB && penaltyA !== penaltyB)
  const modelsDiffer =
    a.run.settings.model !== b.run.settings.model && !runs.some(({ settings }) => isDeterministic(settings))
  return (
    <Page label="Compare">
      {runs.map(
        ({ status }, index) =>
          status !== 'optimal' && (
            <Banner key={index} tone="warning">
              {'AB'[index]} has no schedule to compare: {RUN_STATUS_NAMES[status].toLowerCase()}.
            </Banner>
          ),
      )}
      {figures.length > 0 && (
        <FigureCard
          title={modelsDiffer ? 'The models side by side' : 'Figures'}
          term={modelsDiffer ? 'model' : undefined}
          wide
          headings={[...headings, 'B − A', 'Change']}
          rows={figures}
          note={modelsDiffer ? MODELS_NOTE : penaltiesDiffer && PENALTIES_NOTE}
        />
      )}
      {inputs.length > 0 ? (
        <FigureCard title="Inputs that differ" wide headings={headings} rows={inputs} />
      ) : (
        <Card title="Inputs that differ" wide>
          <p className="muted">None: the same case and settings.</p>
        </Card>
      )}
      {a.result?.screening && b.result?.screening && (
        <DifferenceCard
          title="Outages"
          measureLabel="Figure of the outages"
          nameLabel="Name"
          unpaired="last"
          measures={OUTAGE_MEASURES}
          a={a.result.screening}
          b={b.result.screening}
          nameOf={areOpen ? ({ name }) => names.spelledOut(name) : undefined}
        />
      )}
      {a.result && b.result && a.result.buses.length > 0 && b.result.buses.length > 0 && (
        <DifferenceCard<OperatingPoint>
          title="Equipment"
          measureLabel="Quantity"
          nameLabel="Equipment"
          unpaired="first"
          measures={EQUIPMENT_MEASURES}
          a={a.result}
          b={b.result}
          nameOf={areOpen ? (reading) => names.of(reading.of!) : undefined}
        />
      )}
      {!modelsDiffer && (
        <div className="row">
          <OtherModel />
        </div>
      )}
    </Page>
  )
}
