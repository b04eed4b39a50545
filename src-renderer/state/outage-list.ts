import { create } from 'zustand'
import type { OutageChoice } from '../../src-solver/index.ts'
import { api } from './api.ts'
import { changesWritten } from './changes.ts'
import { chooseFiles, userFileOf } from './choose-files.ts'
import { attempt } from './notices.ts'
import { useApp } from './store.ts'

/** The study, if any, whose list of outages is newer than the screening form's own choice. */
export const useNewList = create<{ studyId?: number }>(() => ({}))

/** Asks for a file of outages, and reads it against the open study's case. */
export function pickOutageList(use: (list: OutageChoice) => void): void {
  const studyId = useApp.getState().study!.id
  chooseFiles({ accept: '.csv,.tsv,.txt,.xlsx,.m,.con' }, ([file]) => {
    const words = { doing: `Reading ${file.name}`, failed: `${file.name} was not used`, ofImport: true }
    void attempt(words, async () => {
      await changesWritten()
      const list = await api().call('readOutages', { studyId, file: await userFileOf(file) })
      if (useApp.getState().study?.id !== studyId) throw new Error('Another study was opened meanwhile.')
      use(list)
    })
  })
}
