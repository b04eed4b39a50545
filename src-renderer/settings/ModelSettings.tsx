import type { ReactNode } from 'react'
import { hasEffect, kindOf, KINDS, MODELS } from '../../src-solver/index.ts'
import { Checkbox, NumberField, SelectField } from '../controls/fields.tsx'
import { Hint } from '../glossary/Hint.tsx'
import { changeSettings } from '../state/changes.ts'
import { useStudy } from '../state/hooks.ts'
import { DEFAULT_SETTINGS } from './defaults.ts'
import { Group } from './Group.tsx'
import { numberFields } from './number-fields.tsx'

const OPTIONS = MODELS.map((value) => ({ value, label: KINDS[value].spec.name }))
const SEARCHED = { placeholder: 'Searched', disabled: true, value: undefined }

export function ModelSettings(): ReactNode {
  const { settings } = useStudy()
  const { model, targetLosp } = settings
  const field = numberFields(settings)
  const searched = model === 'schedule' && targetLosp !== undefined
  return (
    <Group title="Model">
      <SelectField
        label="Model"
        hint={<Hint term="model" />}
        value={model}
        options={OPTIONS}
        onChange={(model) => changeSettings({ model })}
      />
      {'risk' in kindOf(settings).spec.settings && <NumberField {...field('risk')} />}
      {hasEffect(settings, 'penalty') && <NumberField {...field('penalty')} {...(searched && SEARCHED)} />}
      {model === 'recourse' && <NumberField {...field('reservePrice')} />}
    </Group>
  )
}

export function EvaluationSettings(): ReactNode {
  const { settings } = useStudy()
  const { model, evaluate, freshScenarios, frontier, targetLosp } = settings
  const field = numberFields(settings)
  const moreInUse =
    frontier || targetLosp !== undefined || !evaluate || freshScenarios !== DEFAULT_SETTINGS.freshScenarios
  const more = (
    <>
      {model === 'schedule' && <NumberField {...field('targetLosp')} />}
      {'frontier' in kindOf(settings).spec.settings && (
        <Checkbox
          label="Cost-reliability frontier"
          hint={<Hint term="frontier" />}
          checked={frontier}
          onChange={(frontier) => changeSettings({ frontier })}
        />
      )}
      <Checkbox
        label="Compare with the baseline"
        checked={evaluate}
        onChange={(evaluate) => changeSettings({ evaluate })}
      />
      <NumberField {...field('freshScenarios')} />
    </>
  )
  return <Group title="Reliability" more={more} moreInUse={moreInUse} />
}
