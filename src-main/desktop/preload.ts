import { contextBridge, ipcRenderer, webUtils } from 'electron'
import { BRIDGE_NAME, EVENT_CHANNEL, REQUEST_CHANNEL, type Transport } from '../api/transport.ts'

const bridge: Transport = {
  request: (message) => ipcRenderer.invoke(REQUEST_CHANNEL, message),
  listen(listener) {
    ipcRenderer.on(EVENT_CHANNEL, (_, event: Uint8Array) => listener(event))
    ipcRenderer.send(EVENT_CHANNEL)
  },
  pathOf: (file) => webUtils.getPathForFile(file) || undefined,
}

contextBridge.exposeInMainWorld(BRIDGE_NAME, bridge)
