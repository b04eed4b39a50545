import { type BrowserWindow, ipcMain, type IpcMainEvent, type IpcMainInvokeEvent } from 'electron'
import { pack } from '../api/codec.ts'
import type { AppEvent } from '../api/contract.ts'
import { EVENT_CHANNEL, REQUEST_CHANNEL } from '../api/transport.ts'
import type { StudyService } from '../service/study-service.ts'
import { PAGE_URL } from './window.ts'

/** All IPC passes through here, and only the window's own page is heard. */
export function connectWindow(window: BrowserWindow, service: StudyService): void {
  const isOwnPage = ({ sender, senderFrame }: IpcMainEvent | IpcMainInvokeEvent): boolean =>
    sender === window.webContents && senderFrame === sender.mainFrame && senderFrame.url.startsWith(PAGE_URL)

  ipcMain.handle(REQUEST_CHANNEL, (event, message: unknown) => {
    if (!isOwnPage(event) || !(message instanceof Uint8Array)) throw new Error('Tieline answers its own page only.')
    return service.answer(message)
  })

  let unsubscribe: (() => void) | undefined
  ipcMain.on(EVENT_CHANNEL, (event) => {
    if (!isOwnPage(event)) return
    unsubscribe?.()
    unsubscribe = service.subscribe((appEvent) => sendEvent(window, appEvent))
  })
}

export function sendEvent(window: BrowserWindow, event: AppEvent): void {
  if (!window.isDestroyed()) window.webContents.send(EVENT_CHANNEL, pack(event))
}
