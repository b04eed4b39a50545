import { Menu, type MenuItemConstructorOptions as Item } from 'electron'
import type { MenuCommand } from '../api/contract.ts'

export interface MenuActions {
  send(command: MenuCommand): void
  openRecent(path: string): void
}

const SEPARATOR: Item = { type: 'separator' }

export function installMenu(recentPaths: string[], { send, openRecent }: MenuActions): void {
  const mac = process.platform === 'darwin'
  const command = (id: MenuCommand, label: string, accelerator: string): Item => {
    return { id, label, accelerator, click: () => send(id) }
  }
  // A single & would mark the next letter as the item's key.
  const recent = recentPaths.map((path): Item => ({ label: path.replaceAll('&', '&&'), click: () => openRecent(path) }))

  const file: Item[] = [
    command('new-file', 'New study file…', 'CmdOrCtrl+N'),
    command('open-file', 'Open study file…', 'CmdOrCtrl+O'),
    { label: 'Open recent', enabled: recent.length > 0, submenu: recent },
    command('save-copy', 'Save a copy…', 'CmdOrCtrl+Shift+S'),
    SEPARATOR,
    command('import-case', 'Import case…', 'CmdOrCtrl+I'),
    command('export-workbook', 'Export workbook…', 'CmdOrCtrl+E'),
    SEPARATOR,
    { role: mac ? 'close' : 'quit' },
  ]
  const edit: Item[] = [
    command('undo', 'Undo', 'CmdOrCtrl+Z'),
    command('redo', 'Redo', 'CmdOrCtrl+Shift+Z'),
    SEPARATOR,
    { role: 'cut' },
    { role: 'copy' },
    { role: 'paste' },
    { role: 'selectAll' },
    SEPARATOR,
    command('find', 'Find', 'CmdOrCtrl+F'),
  ]
  const study = [command('run', 'Run', 'CmdOrCtrl+Enter'), command('cancel', 'Cancel run', 'CmdOrCtrl+.')]
  const view: Item[] = [{ role: 'resetZoom' }, { role: 'zoomIn' }, { role: 'zoomOut' }, { role: 'togglefullscreen' }]
  const help = [command('glossary', 'Glossary', 'F1')]

  const onMac = (item: Item): Item[] => (mac ? [item] : [])
  const template: Item[] = [
    ...onMac({ role: 'appMenu' }),
    { label: '&File', submenu: file },
    { label: '&Edit', submenu: edit },
    { label: '&Study', submenu: study },
    { label: '&View', submenu: view },
    ...onMac({ role: 'windowMenu' }),
    { label: '&Help', role: 'help', submenu: mac ? help : [...help, { role: 'about' }] },
  ]
  Menu.setApplicationMenu(Menu.buildFromTemplate(template))
}
