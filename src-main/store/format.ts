import { closeSync, openSync, readSync } from 'node:fs'
import { gunzipSync, gzipSync } from 'node:zlib'
import { pack, unpack } from '../api/codec.ts'
import { cannot, DAMAGED } from './file-error.ts'

export const STUDY_EXTENSION = 'tieline'

/** "TieL". */
export const APPLICATION_ID = 0x5469654c

/** Entry n takes a file from format n to n + 1. An entry that was released never changes. */
export const MIGRATIONS: readonly string[] = [
  `CREATE TABLE cases (
     sha256 TEXT PRIMARY KEY,
     bytes BLOB NOT NULL
   ) STRICT;
   CREATE TABLE studies (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     name TEXT NOT NULL,
     notes TEXT NOT NULL,
     case_sha256 TEXT NOT NULL REFERENCES cases,
     case_file_name TEXT NOT NULL,
     case_name TEXT NOT NULL,
     bus_count INTEGER NOT NULL,
     updated_at TEXT NOT NULL,
     deleted INTEGER NOT NULL DEFAULT 0,
     edits BLOB NOT NULL,
     positions BLOB NOT NULL,
     settings BLOB NOT NULL
   ) STRICT;
   CREATE TABLE runs (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     study_id INTEGER NOT NULL REFERENCES studies ON DELETE CASCADE,
     case_sha256 TEXT NOT NULL REFERENCES cases,
     case_file_name TEXT NOT NULL,
     version TEXT NOT NULL,
     started_at TEXT NOT NULL,
     status TEXT NOT NULL,
     message TEXT,
     method TEXT,
     total_cost REAL,
     edits BLOB NOT NULL,
     settings BLOB NOT NULL
   ) STRICT;
   CREATE INDEX runs_by_study ON runs (study_id);
   CREATE TABLE results (
     run_id INTEGER PRIMARY KEY REFERENCES runs ON DELETE CASCADE,
     result BLOB NOT NULL
   ) STRICT;`,
]

const COMPRESS_UP_TO_BYTES = 4 << 20

/** Gzip is here for its checksum, as SQLite notices no damage inside a value. Large values skip the slow deflating. */
export function toBlob(value: unknown): Uint8Array {
  const packed = pack(value)
  return gzipSync(packed, { level: packed.length <= COMPRESS_UP_TO_BYTES ? 1 : 0 })
}

export function packedIn(blob: Uint8Array): Uint8Array {
  return gunzipSync(blob)
}

export function fromBlob<Value>(blob: Uint8Array): Value {
  return unpack(packedIn(blob)) as Value
}

const SQLITE_MAGIC = 'SQLite format 3\0'
const HEADER = { length: 100, userVersion: 60, applicationId: 68 }

/** Refuses a foreign or newer file by its header, since SQLite may write to a database merely on opening it. */
export function checkHeader(path: string, newestFormat: number): void {
  const header = Buffer.alloc(HEADER.length)
  const file = openSync(path, 'r')
  let length: number
  try {
    length = readSync(file, header)
  } finally {
    closeSync(file)
  }
  if (header.toString('latin1', 0, SQLITE_MAGIC.length) !== SQLITE_MAGIC) {
    throw cannot('read', path, length ? 'it is not a Tieline study file, or its start is damaged' : 'it is empty')
  }
  if (length < HEADER.length) throw cannot('read', path, DAMAGED)
  if (header.readUInt32BE(HEADER.applicationId) !== APPLICATION_ID) {
    throw cannot('read', path, "it is another program's database, not a Tieline study file")
  }
  const format = header.readUInt32BE(HEADER.userVersion)
  if (format > newestFormat) {
    throw cannot('read', path, `a newer Tieline wrote it (format ${format}; this one reads up to ${newestFormat})`)
  }
}
