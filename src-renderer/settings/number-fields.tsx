import { MAX_SCENARIOS, OUTAGE_VOLTAGE_RANGE, RISK_RANGE, type JointSettings } from '../../src-solver/index.ts'
import type { NumberFieldProps } from '../controls/fields.tsx'
import { Hint } from '../glossary/Hint.tsx'
import type { TermKey } from '../glossary/terms.ts'
import { changeSettings } from '../state/changes.ts'

/** A field with a `placeholder` may be left empty, which sets it to `empty`. */
type Row = Omit<NumberFieldProps, 'value' | 'onChange'> & { term?: TermKey; empty?: string }

const COUNT = { integer: true, min: 1, max: MAX_SCENARIOS }
const PRICE = { placeholder: 'Auto', min: 0, exclusive: true }
const SHARE = { unit: '%', min: 0, max: 1 }
const VOLTAGE = { unit: 'p.u.', placeholder: 'None', ...OUTAGE_VOLTAGE_RANGE }

const FIELDS = {
  scenarios: { label: 'Scenarios', ...COUNT },
  sigma: { label: 'Load σ', term: 'sigma', ...SHARE },
  keep: { label: 'Keep', term: 'reduction', ...COUNT, placeholder: 'All', empty: 'all' },
  clusters: { label: 'Clusters', term: 'cluster', ...COUNT },
  seed: { label: 'Seed', term: 'seed', integer: true, min: 0, max: 0xffffffff },
  risk: { label: 'Risk', term: 'risk', unit: '%', ...RISK_RANGE },
  penalty: { label: 'Value of lost load', term: 'penalty', unit: '$/MWh', ...PRICE },
  reservePrice: { label: 'Reserve price', term: 'reserve', unit: '$/MW·h', ...PRICE, exclusive: false },
  targetLosp: { label: 'Target LOSP', term: 'targetLosp', ...SHARE, exclusive: true, placeholder: 'None' },
  freshScenarios: { label: 'Fresh scenarios', term: 'freshScenarios', ...COUNT, min: 0 },
  outageVmin: { label: 'Lowest voltage', term: 'outageVoltage', ...VOLTAGE },
  outageVmax: { label: 'Highest voltage', ...VOLTAGE },
  overloadPrice: { label: 'Overload price', term: 'overloadPrice', unit: '$/MVA·h', ...PRICE },
  maxRounds: { label: 'Round limit', integer: true, min: 1, max: 100_000 },
  waitSeconds: { label: 'Longest wait', unit: 's', min: 1, max: 86_400 },
} satisfies Partial<Record<keyof JointSettings, Row>>

type Name = keyof typeof FIELDS

/** Gives the props of each setting's `NumberField`: of the open study, unless it is the operators' that `change`. */
export function numberFields(
  settings: Partial<Pick<JointSettings, Name>>,
  change: (settings: object) => void = changeSettings,
): (name: Name) => NumberFieldProps {
  return (name) => {
    const { term, empty, ...props }: Row = FIELDS[name]
    const value = settings[name]
    return {
      ...props,
      hint: term && <Hint term={term} />,
      value: typeof value === 'number' ? value : undefined,
      onChange: (typed) => change({ [name]: typed }),
      onClear: props.placeholder ? () => change({ [name]: empty }) : undefined,
    }
  }
}
