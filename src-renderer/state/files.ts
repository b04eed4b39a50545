import type { TablePreview, UserFile } from '../../src-main/api/contract.ts'
import { counted } from '../../src-solver/index.ts'
import { isCoordinatorFile, openCoordination } from './operators.ts'
import { api } from './api.ts'
import { changeSettings, changesWritten, setPositions } from './changes.ts'
import { chooseFiles, userFileOf } from './choose-files.ts'
import { setCosts } from './costs.ts'
import { ask, openDialog } from './dialogs.ts'
import { importCases } from './import-cases.ts'
import { attempt, dismissImportFailures, notify, useNotices } from './notices.ts'
import { useNewList } from './outage-list.ts'
import { useApp } from './store.ts'
import { actOnStudyFile } from './study-files.ts'

const ACCEPTED = { case: '.m,.mat,.raw,.rawx,.rop,.con', table: '.csv,.tsv,.txt,.xlsx' }
const STUDY_FILE = /\.tieline$/i
const TABLE_FILE = /\.(csv|tsv|txt|xlsx?|ods|rop|con)$/i
const ROP_FILE = /\.rop$/i
const CON_FILE = /\.con$/i

export function pickFiles(kind: keyof typeof ACCEPTED): void {
  chooseFiles({ accept: ACCEPTED[kind], multiple: true }, (files) => void receiveFiles(files))
}

/** Whatever its header, the file is taken for costs, so that its faults are told as those of costs. */
export function pickCosts(): void {
  chooseFiles({ accept: `.rop,${ACCEPTED.table}` }, async (files) => {
    dismissImportFailures()
    for (const file of await contentsOf(files)) await applyTable(file, { isCosts: true })
  })
}

export async function receiveFiles(files: File[]): Promise<void> {
  const earlier = useNotices.getState().notices
  await readFiles(files)
  const failures = useNotices
    .getState()
    .notices.filter((notice) => notice.tone === 'danger' && !earlier.includes(notice))
  if (failures.length < files.length) dismissImportFailures(earlier)
}

/** Opens a study file first, then imports the cases, then applies the tables to the study that is open by then. */
async function readFiles(files: File[]): Promise<void> {
  const studyFiles = files.filter(({ name }) => STUDY_FILE.test(name))
  const tables = files.filter(({ name }) => TABLE_FILE.test(name))
  const cases = files.filter((file) => !studyFiles.includes(file) && !tables.includes(file))
  if (studyFiles.length) await openStudyFile(studyFiles)
  const studyBefore = useApp.getState().study?.id
  const caseFiles = await contentsOf(cases)
  await importCases(caseFiles.filter((file) => !isCoordinatorFile(file)))
  for (const file of caseFiles.filter(isCoordinatorFile)) await openCoordination(file)
  if (cases.length && tables.length && useApp.getState().study?.id === studyBefore) {
    return notify({
      tone: 'danger',
      title: 'The tables were not used',
      detail: 'Their case was not imported.',
      ofImport: true,
    })
  }
  for (const file of await contentsOf(tables)) await applyTable(file)
}

async function openStudyFile([file, ...others]: File[]): Promise<void> {
  if (others.length)
    notify({ tone: 'info', title: 'One study file is open at a time', detail: `Opening ${file.name}.` })
  const path = api().pathOf(file)
  if (path) await actOnStudyFile('openFile', path)
  else openDialog({ kind: 'path', action: 'openFile' })
}

export async function contentsOf(files: File[]): Promise<UserFile[]> {
  const read = files.map((file) =>
    attempt({ doing: `Reading ${file.name}`, failed: `${file.name} cannot be read`, ofImport: true }, () =>
      userFileOf(file),
    ),
  )
  return (await Promise.all(read)).filter((file) => file !== undefined)
}

interface TableHints {
  isCosts?: boolean
  columns?: string[]
}

async function applyTable(file: UserFile, hints: TableHints = { isCosts: ROP_FILE.test(file.name) }): Promise<void> {
  const words = { doing: `Reading ${file.name}`, failed: `${file.name} was not used`, ofImport: true }
  const preview = await attempt(words, () => applyOrPreview(file, hints))
  const columns =
    preview && (await ask<string[]>((answer) => ({ ...preview, kind: 'columns', fileName: file.name, answer })))
  if (columns) await applyTable(file, { columns })
}

async function applyOrPreview(file: UserFile, { isCosts, columns }: TableHints): Promise<TablePreview | undefined> {
  const studyId = useApp.getState().study?.id
  if (studyId === undefined) throw new Error('It belongs to a study. Import or open its case first.')
  await changesWritten()
  const read = isCosts
    ? { kind: 'costs' as const }
    : CON_FILE.test(file.name)
      ? { kind: 'outages' as const, outages: await api().call('readOutages', { studyId, file }) }
      : await api().call('readTable', { studyId, file, columns })
  if (useApp.getState().study?.id !== studyId) throw new Error('Another study was opened meanwhile.')
  if (read.kind === 'preview') return read
  const used = (title: string, notes: string[] = []): void =>
    notify({ tone: notes.length ? 'warning' : 'info', title, detail: [`From ${file.name}`, ...notes].join('\n') })
  if (read.kind === 'costs') await setCosts(studyId, file)
  else if (read.kind === 'scenarios') {
    changeSettings({ scenarioTable: read.table })
    used(`Using ${counted(read.table.probability.length, 'scenario')}`, read.table.notes)
  } else if (read.kind === 'outages') {
    changeSettings({ outages: read.outages })
    useNewList.setState({ studyId })
    used('Outages listed, for screening and for the run settings')
  } else if (read.kind === 'regions') {
    changeSettings({ regions: read.regions })
    used('Regions assigned')
  } else {
    setPositions(read.positions)
    used(`Placed ${counted(read.positions.length, 'bus', 'buses')}`)
  }
  return undefined
}
