import type { UserFile } from '../../src-main/api/contract.ts'

/** Shows the system's file chooser. */
export function chooseFiles({ accept = '', multiple = false }, use: (files: File[]) => void): void {
  const input = Object.assign(document.createElement('input'), { type: 'file', accept, multiple })
  input.addEventListener('change', () => use([...input.files!]))
  input.click()
}

export async function userFileOf(file: File): Promise<UserFile> {
  return { name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) }
}
