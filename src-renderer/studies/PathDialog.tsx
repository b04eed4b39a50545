import { useState, type ReactNode, type SyntheticEvent } from 'react'
import { Banner } from '../controls/Banner.tsx'
import { Dialog, SubmitRow } from '../controls/Dialog.tsx'
import { closeDialog, type FileAction } from '../state/dialogs.ts'
import { failureOf } from '../state/notices.ts'
import { useApp } from '../state/store.ts'
import { fileNameOf, performFileAction } from '../state/study-files.ts'

const WORDS: Record<FileAction, { title: string; submit: string }> = {
  newFile: { title: 'New study file', submit: 'Create' },
  openFile: { title: 'Open a study file', submit: 'Open' },
  saveCopy: { title: 'Save a copy', submit: 'Save' },
  moveToCopy: { title: 'Save to another file', submit: 'Save' },
}

/** Stands in for the native file dialogs in a browser. */
export function PathDialog({ action }: { action: FileAction }): ReactNode {
  const openPath = useApp(({ workspace }) => workspace?.path ?? '')
  const folder = openPath.slice(0, openPath.length - fileNameOf(openPath).length)
  const [path, setPath] = useState(folder)
  const [state, setState] = useState<{ working?: boolean; error?: string }>({})
  function submit(event: SyntheticEvent): void {
    event.preventDefault()
    setState({ working: true })
    performFileAction(action, path.trim()).then(closeDialog, (error) => setState({ error: failureOf(error).message }))
  }
  return (
    <Dialog title={WORDS[action].title}>
      <form className="stack" onSubmit={submit}>
        <label htmlFor="study-path">Path of the .tieline file</label>
        <input
          id="study-path"
          className="input"
          spellCheck={false}
          value={path}
          onChange={(event) => setPath(event.target.value)}
        />
        <p className="muted small">A browser does not tell a page where files lie, so type or paste the whole path.</p>
        {state.error && <Banner tone="danger">{state.error}</Banner>}
        <SubmitRow label={WORDS[action].submit} disabled={state.working || !fileNameOf(path.trim())} />
      </form>
    </Dialog>
  )
}
