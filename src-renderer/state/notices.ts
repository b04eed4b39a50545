import { create } from 'zustand'
import type { ApiFailure } from '../../src-main/api/contract.ts'
import type { InputProblem } from '../../src-solver/index.ts'
import { useApp } from './store.ts'
import { withoutFlags } from './without-flags.ts'

export interface Notice {
  id: number
  tone: 'info' | 'warning' | 'danger'
  title: string
  detail?: string
  problems?: InputProblem[]
  /** It is about an import, and leaves when a later one succeeds. */
  ofImport?: boolean
  action?: { label: string; run(): void }
}

const MOST_NOTICES = 4
const PLAIN_NOTICE_MS = 6000

export const useNotices = create<{ notices: Notice[] }>(() => ({ notices: [] }))

let lastId = 0

/** A warning, a failure, or a notice with an action, stays until it is dismissed. */
export function notify(notice: Omit<Notice, 'id'>): void {
  const id = ++lastId
  useNotices.setState(({ notices }) => {
    const others = notices.filter(({ title, action }) => action || title !== notice.title)
    return { notices: [...others, { ...notice, id }].slice(-MOST_NOTICES) }
  })
  if (notice.tone === 'info' && !notice.action) setTimeout(() => dismiss(id), PLAIN_NOTICE_MS)
}

export function dismiss(id: number): void {
  useNotices.setState(({ notices }) => ({ notices: notices.filter((notice) => notice.id !== id) }))
}

export function failureOf(error: unknown): ApiFailure {
  const { message = String(error), problems = [] } = Object(error) as Partial<ApiFailure>
  return { message: withoutFlags(message), problems }
}

export function notifyFailure(title: string, error: unknown, ofImport = false): void {
  const { message, problems } = failureOf(error)
  notify({ tone: 'danger', title, detail: message, problems, ofImport })
}

/** Does `work` with `doing` in the status bar. If it fails, says `failed` with the cause and gives undefined. */
export async function attempt<Value>(
  { doing, failed, ofImport }: { doing: string; failed: string; ofImport?: boolean },
  work: () => Promise<Value>,
): Promise<Value | undefined> {
  try {
    return await whileBusy(doing, work)
  } catch (error) {
    notifyFailure(failed, error, ofImport)
    return undefined
  }
}

export async function whileBusy<Value>(doing: string, work: () => Promise<Value>): Promise<Value> {
  useApp.setState(({ busy }) => ({ busy: [...busy, doing] }))
  try {
    return await work()
  } finally {
    useApp.setState(({ busy }) => ({ busy: busy.toSpliced(busy.indexOf(doing), 1) }))
  }
}

/** Withdraws the offers, such as Undo, that belong to the open study file. */
export function dismissActions(): void {
  useNotices.setState(({ notices }) => ({ notices: notices.filter(({ action }) => !action) }))
}

/** Of the notices there were `earlier`: a file that failed is not forgotten because one dropped with it was read. */
export function dismissImportFailures(earlier = useNotices.getState().notices): void {
  for (const { id, ofImport } of earlier) if (ofImport) dismiss(id)
}
