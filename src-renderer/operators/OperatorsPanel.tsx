import { FileKey, Network, X } from 'lucide-react'
import { useId, type FormEvent, type ReactNode } from 'react'
import type { Coordination } from '../../src-main/api/operators-contract.ts'
import { KINDS, METHOD_NAMES, MODELS } from '../../src-solver/index.ts'
import { Button, IconButton } from '../controls/Button.tsx'
import { Checkbox, NumberField, SelectField } from '../controls/fields.tsx'
import { Group } from '../settings/Group.tsx'
import { numberFields } from '../settings/number-fields.tsx'
import '../settings/settings.css'
import './operators.css'
import {
  changeJointSettings,
  connectBroker,
  disconnectBroker,
  pickFile,
  useOperators,
  type SecretFile,
} from '../state/operators.ts'

const METHODS = [
  ...(['admm', 'newton'] as const).map((value) => ({ value, label: METHOD_NAMES[value] })),
  { value: 'auto' as const, label: 'ADMM, or else interior point' },
]
const JOINT_MODELS = MODELS.filter((model) => KINDS[model].spec.acrossOperators).map((value) => ({
  value,
  label: KINDS[value].spec.name,
}))

/** The way back to a coordinator's file that has no run yet, and so no place among the studies. */
export function OperatorsLink(): ReactNode {
  const study = useOperators(({ coordination }) => coordination?.studyId === null && coordination.study)
  if (!study) return null
  return (
    <Button className="operators-link" icon={Network} onClick={() => useOperators.setState({ shown: true })}>
      <span className="truncate">Operators of {study}</span>
    </Button>
  )
}

export function OperatorsPanel({ coordination }: { coordination: Coordination }): ReactNode {
  return (
    <div className="settings">
      <div className="settings-body operators-settings">
        <h2 className="section-title">Server</h2>
        <Connection coordination={coordination} />
        <h2 className="section-title">Run settings</h2>
        <Settings coordination={coordination} />
      </div>
    </div>
  )
}

function Connection({ coordination: { server, hasDefaultUrl, running } }: { coordination: Coordination }): ReactNode {
  const connecting = useOperators((state) => state.connecting)
  function submit(event: FormEvent): void {
    event.preventDefault()
    if (server) disconnectBroker()
    else void connectBroker()
  }
  const more = (
    <>
      <FileField name="creds" label="Creds or NKey" />
      <FileField name="cert" label="Certificate" />
      <FileField name="key" label="Its key" />
    </>
  )
  return (
    <form onSubmit={submit}>
      <fieldset disabled={server !== null || connecting}>
        <Group title="Server" more={more}>
          <TextField name="url" label="Address" placeholder={hasDefaultUrl ? 'From NATS_URL' : 'tls://host:4222'} />
          <TextField name="user" label="User" />
          <FileField name="password" label="Password file" />
          <FileField name="ca" label="TLS authority" />
        </Group>
      </fieldset>
      <Button type="submit" variant={server ? 'plain' : 'primary'} disabled={connecting || running}>
        {server ? 'Disconnect' : 'Connect'}
      </Button>
      <p className="muted small">Empty fields are taken from the environment. None is saved.</p>
    </form>
  )
}

function TextField({
  name,
  label,
  placeholder,
}: {
  name: 'url' | 'user'
  label: string
  placeholder?: string
}): ReactNode {
  const id = useId()
  const value = useOperators((state) => state[name])
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <input
        id={id}
        className="input"
        autoComplete="off"
        value={value}
        placeholder={placeholder}
        onChange={({ target }) => useOperators.setState({ [name]: target.value })}
      />
    </div>
  )
}

function FileField({ name, label }: { name: SecretFile; label: string }): ReactNode {
  const file = useOperators(({ files }) => files[name])
  const set = (chosen?: File): void => useOperators.setState(({ files }) => ({ files: { ...files, [name]: chosen } }))
  return (
    <div className="field">
      <span>{label}</span>
      <span className="operators-file">
        <Button
          className="field-button"
          icon={FileKey}
          aria-label={`${label}: ${file?.name ?? 'choose'}`}
          onClick={() => pickFile(set)}
        >
          <span className="truncate">{file?.name ?? 'Choose…'}</span>
        </Button>
        {file && <IconButton icon={X} label={`Forget ${file.name}`} onClick={() => set()} />}
      </span>
    </div>
  )
}

function Settings({ coordination }: { coordination: Coordination }): ReactNode {
  const changes = useOperators((state) => state.changes)
  const settings = { ...coordination.settings, ...changes }
  const field = numberFields(settings, changeJointSettings)
  const certain = settings.scenarios === 0
  const hasRisk = 'risk' in KINDS[settings.model].spec.settings
  return (
    <fieldset disabled={coordination.running}>
      <Group title="Study">
        <SelectField
          label="Model"
          value={settings.model}
          options={JOINT_MODELS}
          disabled={certain}
          onChange={(model) => changeJointSettings({ model })}
        />
        {hasRisk && <NumberField {...field('risk')} disabled={certain} />}
        <SelectField
          label="Method"
          value={settings.method}
          options={METHODS}
          onChange={(method) => changeJointSettings({ method })}
        />
        {settings.method !== 'admm' && (
          <p className="muted small">More can be inferred about each region from the interior point's steps.</p>
        )}
        <NumberField {...field('scenarios')} min={0} />
        <NumberField {...field('keep')} disabled={certain || hasRisk} />
        <NumberField {...field('sigma')} disabled={certain} />
        <NumberField {...field('seed')} disabled={certain} />
        {/* The glossary gives a local run's default, which is not the operators'. */}
        <NumberField
          {...field('penalty')}
          min={0.01}
          exclusive={false}
          hint={undefined}
          disabled={certain || hasRisk}
        />
        <Checkbox
          label="Judge it beside the baseline"
          checked={settings.evaluate}
          disabled={certain}
          onChange={(evaluate) => changeJointSettings({ evaluate })}
        />
        <NumberField {...field('maxRounds')} disabled={settings.method === 'newton'} />
        <NumberField {...field('waitSeconds')} />
      </Group>
    </fieldset>
  )
}
