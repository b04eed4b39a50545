import { useId, useState, type ReactNode } from 'react'
import { parseNumber, type NumberRange } from './parse-number.ts'

interface FieldProps {
  label: string
  /** Leaves the label to screen readers, for a toolbar or a table. */
  bare?: boolean
  /** Shown after the label: usually a `Hint`. */
  hint?: ReactNode
  disabled?: boolean
}

function Field(props: FieldProps & { id: string; error?: string; children: ReactNode }): ReactNode {
  const { id, label, bare, hint, error, children } = props
  return (
    <div className={bare ? 'field bare' : 'field'}>
      <span className={bare ? 'visually-hidden' : 'field-label'}>
        <label htmlFor={id}>{label}</label>
        {hint}
      </span>
      {children}
      {error && (
        <span id={`${id}-error`} className="field-error" role="alert">
          {error}
        </span>
      )}
    </div>
  )
}

export interface NumberFieldProps extends FieldProps, NumberRange {
  value: number | undefined
  /** With `%`, the value and its range are shares from 0 to 1. */
  unit?: string
  placeholder?: string
  onChange(value: number): void
  /** Lets the field be left empty. */
  onClear?(): void
}

/** Takes its value on Enter or on leaving the field; Escape puts back the old one. */
export function NumberField(props: NumberFieldProps): ReactNode {
  const { value, unit, placeholder, disabled, onChange, onClear } = props
  const id = useId()
  const [draft, setDraft] = useState<{ text: string; over: number | undefined; error?: string } | null>(null)
  const typed = draft && draft.over === value ? draft : null
  const scale = unit === '%' ? 100 : 1

  function commit(): void {
    if (!typed) return
    if (onClear && typed.text.trim() === '') onClear()
    else {
      const parsed = parseNumber(typed.text, props, scale)
      if ('error' in parsed) return setDraft({ ...typed, error: parsed.error })
      if (parsed.value !== value) onChange(parsed.value)
    }
    setDraft(null)
  }

  return (
    <Field {...props} id={id} error={typed?.error}>
      <span className="input with-unit">
        <input
          id={id}
          inputMode="decimal"
          autoComplete="off"
          value={typed?.text ?? (value === undefined ? '' : String(Number((value * scale).toPrecision(10))))}
          placeholder={placeholder}
          disabled={disabled}
          data-saved={typed ? undefined : true}
          aria-invalid={Boolean(typed?.error)}
          aria-describedby={typed?.error ? `${id}-error` : `${id}-unit`}
          onChange={(event) => setDraft({ text: event.target.value, over: value })}
          onBlur={commit}
          onKeyDown={({ key }) => {
            if (key === 'Enter') commit()
            if (key === 'Escape') setDraft(null)
          }}
        />
        <span id={`${id}-unit`}>{unit}</span>
      </span>
    </Field>
  )
}

interface ChoiceProps<Value> extends FieldProps {
  value: Value
  options: { value: Value; label: string; disabled?: boolean }[]
  onChange(value: NoInfer<Value>): void
}

export function SelectField<Value extends string | number>(props: ChoiceProps<Value>): ReactNode {
  const { value, options, disabled, onChange } = props
  const id = useId()
  return (
    <Field {...props} id={id}>
      <select
        id={id}
        className="input"
        value={value}
        disabled={disabled}
        onChange={(event) => onChange(options[event.target.selectedIndex].value)}
      >
        {options.map((option) => (
          <option key={option.value} value={option.value} disabled={option.disabled}>
            {option.label}
          </option>
        ))}
      </select>
    </Field>
  )
}

/** A few choices, all in sight. */
export function Segmented<Value extends string>({ label, value, options, onChange }: ChoiceProps<Value>): ReactNode {
  const name = useId()
  return (
    <div className="segmented" role="radiogroup" aria-label={label}>
      {options.map((option) => (
        <label key={option.value}>
          <input
            type="radio"
            name={name}
            checked={option.value === value}
            disabled={option.disabled}
            onChange={() => onChange(option.value)}
          />
          {option.label}
        </label>
      ))}
    </div>
  )
}

export function Checkbox(props: FieldProps & { checked: boolean; onChange(checked: boolean): void }): ReactNode {
  const { label, hint, checked, disabled, onChange } = props
  return (
    <div className="checkbox">
      <label>
        <input
          type="checkbox"
          checked={checked}
          disabled={disabled}
          onChange={(event) => onChange(event.target.checked)}
        />
        {label}
      </label>
      {hint}
    </div>
  )
}
