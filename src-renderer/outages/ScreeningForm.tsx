import { Play } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { RunSummary, Study } from '../../src-main/api/contract.ts'
import { SCHEDULE_RULES, type FlowRules, type ScreeningSettings } from '../../src-solver/index.ts'
import { Button } from '../controls/Button.tsx'
import { Checkbox, SelectField } from '../controls/fields.tsx'
import { OutageFields } from '../settings/OutageFields.tsx'
import { useShownRun, useStudy } from '../state/hooks.ts'
import { useNewList } from '../state/outage-list.ts'
import { screenOutages } from '../state/outages.ts'
import { runName, runningRun } from '../state/runs.ts'
import { useApp } from '../state/store.ts'
import './outages.css'

/** In place of a run's id. */
const FILE = 0

const SLACKS: { value: FlowRules['slack']; label: string }[] = [
  { value: 'shared', label: 'All units' },
  { value: 'reference', label: 'The reference bus' },
]

/** A schedule keeps the name of the run that found it. */
function scheduledRuns({ runs }: Study): RunSummary[] {
  return runs.filter(({ status, settings, basedOnRunId }) => {
    const at = settings.screening?.at
    return status === 'optimal' && at !== 'file' && !(at && runs.some(({ id }) => id === basedOnRunId))
  })
}

/** Starts from how the shown run was screened, or else with a shared slack, as one unit cannot replace a large one. */
export function ScreeningForm(): ReactNode {
  const study = useStudy()
  const shown = useApp(({ shownRunId }) => study.runs.find(({ id }) => id === shownRunId))
  const earlier = useShownRun()?.result.screening?.settings ?? shown?.settings.screening
  const runs = scheduledRuns(study)
  const [runId, setRunId] = useState(runs.find(({ id }) => id === shown?.id || id === shown?.basedOnRunId)?.id ?? FILE)
  const usual = (id: number): FlowRules => ({ ...SCHEDULE_RULES, qLimits: id === FILE })
  const [chosen, setChosen] = useState<ScreeningSettings>({
    ...(earlier ?? { outages: study.settings.outages, ...usual(runId) }),
    // The form has no field for MATPOWER's rule, so it does not take that over from a run of the command line.
    switchBack: true,
  })
  const hasNewList = useNewList(({ studyId }) => studyId === study.id)
  const rules = hasNewList ? { ...chosen, outages: study.settings.outages } : chosen

  function change(changed: Partial<ScreeningSettings>): void {
    setChosen((before) => ({ ...before, ...changed }))
    if (changed.outages) useNewList.setState({ studyId: undefined })
  }

  function start(): void {
    const refused = document.querySelector<HTMLElement>('.screening-form [aria-invalid="true"]')
    if (refused) return refused.focus()
    change({ outages: rules.outages })
    screenOutages(
      rules,
      runs.find(({ id }) => id === runId),
    )
  }

  return (
    <div className="toolbar screening-form" role="group" aria-label="Outages to screen">
      <SelectField
        label="At"
        value={runId}
        options={[
          ...runs.map((run) => ({ value: run.id, label: `Schedule of ${runName(run, study.runs)}` })),
          { value: FILE, label: "The file's dispatch" },
        ]}
        onChange={(id) => {
          if ((id === FILE) !== (runId === FILE)) change(usual(id))
          setRunId(id)
        }}
      />
      <OutageFields outages={rules.outages} emergency={rules.emergency} onChange={change} />
      <SelectField
        label="Imbalance goes to"
        value={rules.slack}
        options={SLACKS}
        onChange={(slack) => change({ slack })}
      />
      <Checkbox label="Q limits" checked={rules.qLimits} onChange={(qLimits) => change({ qLimits })} />
      <Button icon={Play} disabled={runningRun(study) !== undefined} onClick={start}>
        Screen outages
      </Button>
    </div>
  )
}
