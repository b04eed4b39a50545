import { Plus } from 'lucide-react'
import { useId, useState, type ReactNode, type SyntheticEvent } from 'react'
import { Button } from '../controls/Button.tsx'

interface AddByIdProps {
  /** `area`, `bus` or `generator`. */
  noun: string
  choices: { id: number; detail: string }[]
  onAdd(id: number): void
}

/** Picks one of possibly thousands of elements by its number, with suggestions. */
export function AddById({ noun, choices, onAdd }: AddByIdProps): ReactNode {
  const listId = useId()
  const [text, setText] = useState('')
  const [error, setError] = useState('')
  function add(event: SyntheticEvent): void {
    event.preventDefault()
    const choice = choices.find(({ id }) => String(id) === text.trim())
    setError(choice ? '' : `There is no ${noun} ${text.trim()} left to add.`)
    if (!choice) return
    onAdd(choice.id)
    setText('')
  }
  const suggestions = choices.filter(({ id }) => String(id).startsWith(text.trim())).slice(0, 100)
  return (
    <form className="row" onSubmit={add}>
      <input
        className="input"
        list={listId}
        aria-label={`Number of the ${noun} to add`}
        placeholder={`${noun[0].toUpperCase()}${noun.slice(1)} number`}
        value={text}
        onChange={(event) => setText(event.target.value)}
      />
      <datalist id={listId}>
        {suggestions.map(({ id, detail }) => (
          <option key={id} value={id} label={detail} />
        ))}
      </datalist>
      <Button type="submit" icon={Plus} disabled={!text.trim()}>
        Add {noun}
      </Button>
      <span className="field-error" role="alert">
        {error}
      </span>
    </form>
  )
}
