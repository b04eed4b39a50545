import { api } from './api.ts'
import { changesWritten } from './changes.ts'
import { openDialog, type FileAction } from './dialogs.ts'
import { attempt, notify } from './notices.ts'
import { useApp } from './store.ts'
import { showWorkspace } from './studies.ts'

const WORDS: Record<FileAction, { doing: string; failed: string }> = {
  newFile: { doing: 'Creating the study file', failed: 'The study file was not created' },
  openFile: { doing: 'Opening the study file', failed: 'The study file was not opened' },
  saveCopy: { doing: 'Saving a copy', failed: 'The copy was not saved' },
  moveToCopy: { doing: 'Saving a copy', failed: 'The copy was not saved' },
}

/** The desktop app asks for the file in a native dialog; a browser has none, so the page asks for its path. */
export function chooseStudyFile(action: FileAction): void {
  if (api().host === 'browser') openDialog({ kind: 'path', action })
  else void actOnStudyFile(action)
}

export async function actOnStudyFile(action: FileAction, path?: string): Promise<void> {
  await attempt(WORDS[action], () => performFileAction(action, path))
}

export async function performFileAction(action: FileAction, path?: string): Promise<void> {
  await changesWritten()
  const isCopy = action === 'saveCopy' || action === 'moveToCopy'
  const workspace = isCopy
    ? await api().call('saveCopy', { path, switchTo: action === 'moveToCopy' })
    : await api().call(action, { path })
  if (!workspace) return
  if (isCopy) notify({ tone: 'info', title: 'Saved a copy', detail: action === 'moveToCopy' ? workspace.path : path })
  if (action === 'saveCopy') useApp.setState({ workspace })
  else await showWorkspace(workspace, isCopy ? useApp.getState().study?.id : undefined)
}

export function fileNameOf(path: string): string {
  return path.split(/[\\/]/).at(-1)!
}
