import { useMemo, type ReactNode } from 'react'
import { counted, MAX_REGIONS, METHOD_NAMES, type RegionChoice } from '../../src-solver/index.ts'
import { Button } from '../controls/Button.tsx'
import { Checkbox, NumberField, SelectField } from '../controls/fields.tsx'
import { Hint } from '../glossary/Hint.tsx'
import { changeSettings } from '../state/changes.ts'
import { pickFiles } from '../state/files.ts'
import { useStudy } from '../state/hooks.ts'
import { useApp } from '../state/store.ts'
import { CostSettings } from './CostSettings.tsx'
import { DEFAULT_SETTINGS } from './defaults.ts'
import { Group } from './Group.tsx'
import { numberFields } from './number-fields.tsx'

const METHODS = (['auto', 'central', 'admm', 'newton'] as const).map((value) => ({
  value,
  label: value === 'auto' ? 'Automatic' : METHOD_NAMES[value],
}))

const REGION_CHOICES: { value: RegionChoice['kind']; label: string }[] = [
  { value: 'auto', label: 'Automatic' },
  { value: 'area', label: 'By area' },
  { value: 'count', label: 'By number' },
  { value: 'assigned', label: 'As assigned' },
]

export function SolverSettings(): ReactNode {
  const { settings, powerCase, caseOptions } = useStudy()
  const { method, paper, maxRounds, dcLines } = settings
  const mayUseAdmm = method === 'auto' || method === 'admm'
  const hasOwnCosts = powerCase.gencost && !caseOptions.costs
  const more = (
    <>
      <Checkbox
        label="Original ADMM"
        hint={<Hint term="paper" />}
        checked={paper}
        disabled={!mayUseAdmm}
        onChange={(paper) => changeSettings({ paper })}
      />
      <NumberField {...numberFields(settings)('maxRounds')} disabled={!mayUseAdmm} />
      {hasOwnCosts && <CostSettings />}
    </>
  )
  return (
    <Group title="Solver" more={more} moreInUse={paper || maxRounds !== DEFAULT_SETTINGS.maxRounds}>
      {!hasOwnCosts && <CostSettings />}
      <SelectField
        label="Method"
        hint={<Hint term="method" />}
        value={method}
        options={METHODS}
        onChange={(method) => changeSettings({ method, paper: paper && (method === 'auto' || method === 'admm') })}
      />
      <RegionSettings choice={settings.regions} />
      {Boolean(powerCase.dcline?.rows) && !powerCase.dcLinesOn && (
        <Checkbox
          label="Use DC lines"
          hint={<Hint term="dcLines" />}
          checked={dcLines}
          onChange={(dcLines) => changeSettings({ dcLines })}
        />
      )}
    </Group>
  )
}

function RegionSettings({ choice }: { choice: RegionChoice }): ReactNode {
  const regions = useApp((state) => state.regions)
  const error = useApp((state) => state.regionsError)
  const count = useMemo(() => new Set(regions?.values()).size, [regions])

  function choose(kind: RegionChoice['kind']): void {
    if (kind === 'count') changeSettings({ regions: { kind, count: Math.min(count || 2, MAX_REGIONS) } })
    else if (kind !== 'assigned') changeSettings({ regions: { kind } })
    else changeSettings({ regions: { kind, buses: [...regions!].map(([bus, region]) => ({ bus, region })) } })
  }

  const options = REGION_CHOICES.map((option) => ({ ...option, disabled: option.value === 'assigned' && !regions }))
  return (
    <>
      <SelectField
        label="Regions"
        hint={<Hint term="region" />}
        value={choice.kind}
        options={options}
        onChange={choose}
      />
      {choice.kind === 'count' && (
        <NumberField
          label="Region count"
          integer
          min={1}
          max={MAX_REGIONS}
          value={choice.count}
          onChange={(count) => changeSettings({ regions: { kind: 'count', count } })}
        />
      )}
      {error && (
        <p className="field-error" role="alert">
          {error}
        </p>
      )}
      <p className="row small muted">
        <span className="spacer">{error ? '' : regions ? counted(count, 'region') : 'Splitting the grid…'}</span>
        <Button variant="link" title="A table with the columns bus and region" onClick={() => pickFiles('table')}>
          Import regions…
        </Button>
      </p>
    </>
  )
}
