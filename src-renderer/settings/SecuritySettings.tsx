import type { ReactNode } from 'react'
import { canBeSecure, SECURE_NEEDS } from '../../src-solver/index.ts'
import { Checkbox, NumberField } from '../controls/fields.tsx'
import { Hint } from '../glossary/Hint.tsx'
import { changeSettings } from '../state/changes.ts'
import { useStudy } from '../state/hooks.ts'
import { Group } from './Group.tsx'
import { numberFields } from './number-fields.tsx'
import { OutageFields } from './OutageFields.tsx'

const MORE = ['outageVmin', 'outageVmax', 'overloadPrice'] as const

export function SecuritySettings(): ReactNode {
  const { settings } = useStudy()
  const { outages, emergency } = settings
  const possible = canBeSecure(settings)
  const secure = possible && settings.secure
  const more = MORE.map((name) => <NumberField key={name} {...numberFields(settings)(name)} />)
  const moreInUse = MORE.some((name) => settings[name] !== undefined)
  return (
    <Group title="Security" more={secure && more} moreInUse={moreInUse}>
      <Checkbox
        label="Secure against outages"
        hint={<Hint term="secure" />}
        checked={secure}
        disabled={!possible}
        onChange={(secure) => changeSettings({ secure })}
      />
      {!possible && <p className="small muted">{SECURE_NEEDS}</p>}
      {secure && <OutageFields outages={outages} emergency={emergency} onChange={changeSettings} />}
    </Group>
  )
}
