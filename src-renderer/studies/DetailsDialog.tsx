import { useState, type ReactNode, type SyntheticEvent } from 'react'
import { Dialog, SubmitRow } from '../controls/Dialog.tsx'
import { storeChange } from '../state/changes.ts'
import { closeDialog } from '../state/dialogs.ts'
import { useApp } from '../state/store.ts'

export function DetailsDialog({ studyId }: { studyId: number }): ReactNode {
  const study = useApp(({ workspace }) => workspace?.studies.find(({ id }) => id === studyId))
  const [name, setName] = useState(study?.name ?? '')
  const [notes, setNotes] = useState(study?.notes ?? '')
  function save(event: SyntheticEvent): void {
    event.preventDefault()
    storeChange(studyId, { name: name.trim(), notes })
    closeDialog()
  }
  return (
    <Dialog title="Name and notes">
      <form className="stack" onSubmit={save}>
        <label htmlFor="study-name">Name</label>
        <input
          id="study-name"
          className="input"
          maxLength={200}
          value={name}
          onFocus={(event) => event.target.select()}
          onChange={(event) => setName(event.target.value)}
        />
        <label htmlFor="study-notes">Notes</label>
        <textarea
          id="study-notes"
          className="input"
          rows={6}
          value={notes}
          onChange={(event) => setNotes(event.target.value)}
        />
        <p className="muted small">Imported from {study?.caseName}</p>
        <SubmitRow label="Save" disabled={!name.trim()} />
      </form>
    </Dialog>
  )
}
