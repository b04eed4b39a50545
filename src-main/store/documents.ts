import { z } from 'zod'
import { resultSchema, settingsSchema } from '../../src-solver/index.ts'
import { STUDY_PARTS } from '../api/study-parts.ts'
import * as format1 from './format-1.ts'
import { FORMAT } from './format.ts'

/** What a study or a run keeps beside its row, in the newest format. */
export const DOCUMENTS = { ...STUDY_PARTS, result: resultSchema }

export type DocumentKind = keyof typeof DOCUMENTS
export type Documents = { [Kind in DocumentKind]: z.output<(typeof DOCUMENTS)[Kind]> }

/** Entry n gives a document of format n in format n + 1. A kind that it lacks stays as it is. */
const UPGRADES: Record<number, { [Kind in DocumentKind]?: (stored: unknown) => unknown }> = {
  1: {
    settings: (stored) => settingsSchema.parse(format1.settings.parse(stored)),
    result: (stored) => format1.withFindings(stored),
  },
}

/** Its message says what is wrong with a document, in words that follow a colon. */
export class DocumentFault extends Error {}

/** What is written: the fields that the schema names, and no others. */
export function toStored(kind: DocumentKind, value: unknown): unknown {
  return inWords(() => DOCUMENTS[kind].parse(value))
}

/** Upgrades and checks what was read. */
export function fromStored<Kind extends DocumentKind>(kind: Kind, format: number, stored: unknown): Documents[Kind] {
  if (format !== FORMAT && !UPGRADES[format]) throw new DocumentFault(`format ${format} is unknown`)
  return inWords(() => {
    let upgraded = stored
    for (let from = format; from < FORMAT; from++) upgraded = UPGRADES[from][kind]?.(upgraded) ?? upgraded
    const checked = DOCUMENTS[kind].parse(upgraded)
    requireSameKeys(upgraded, checked, [])
    return checked as Documents[Kind]
  })
}

/** A schema drops the keys that it does not know and fills in defaults. Either would change a run in silence. */
function requireSameKeys(stored: unknown, checked: unknown, path: string[]): void {
  if (stored === checked || !isContainer(stored) || !isContainer(checked)) return
  for (const key in stored) {
    path.push(key)
    if (stored[key] !== undefined && checked[key] === undefined) throw faultAt(path, 'is unknown')
    requireSameKeys(stored[key], checked[key], path)
    path.pop()
  }
  for (const key in checked) {
    if (stored[key] === undefined && checked[key] !== undefined) throw faultAt([...path, key], 'is missing')
  }
}

function isContainer(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !ArrayBuffer.isView(value)
}

function inWords<Value>(check: () => Value): Value {
  try {
    return check()
  } catch (error) {
    if (!(error instanceof z.ZodError)) throw error
    const [issue] = error.issues
    if (issue.code === 'unrecognized_keys') throw faultAt([...issue.path, issue.keys[0]], 'is unknown')
    throw faultAt(issue.path, `is not valid (${issue.message.replace(/^Invalid \w+: /, '')})`)
  }
}

function faultAt(path: PropertyKey[], fault: string): DocumentFault {
  return new DocumentFault(`${path.length ? `"${path.join('.')}"` : 'the whole'} ${fault}`)
}
