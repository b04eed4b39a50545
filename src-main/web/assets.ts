import { readdirSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { extname, join } from 'node:path'
import { packagePath } from '../service/installation.ts'

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "font-src 'self'",
  "img-src 'self' data: blob:",
  "connect-src 'self'",
  "worker-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
]

export const SECURITY_HEADERS = {
  'Content-Security-Policy': POLICY.join('; '),
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-store',
}

const MEDIA_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
}

export interface Asset {
  bytes: Uint8Array<ArrayBuffer>
  headers: Record<string, string>
}

/** Looks up the built interface's files by URL path. Only a file that was listed at the start can be named. */
export function assetReader(folder = packagePath('out', 'renderer')): (path: string) => Promise<Asset | undefined> {
  const files = new Map(listFiles(folder, '/'))
  return async (path) => {
    const file = files.get(path === '/' ? '/index.html' : path)
    if (!file) return undefined
    const type = MEDIA_TYPES[extname(file)] ?? 'application/octet-stream'
    return { bytes: await readFile(file), headers: { ...SECURITY_HEADERS, 'Content-Type': type } }
  }
}

function listFiles(folder: string, prefix: string): [urlPath: string, file: string][] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const file = join(folder, entry.name)
    return entry.isDirectory() ? listFiles(file, `${prefix}${entry.name}/`) : [[prefix + entry.name, file]]
  })
}
