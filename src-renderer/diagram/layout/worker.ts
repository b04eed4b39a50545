import { layOut, type LayoutRequest } from './lay-out.ts'

self.addEventListener('message', ({ data }: MessageEvent<LayoutRequest>) => {
  for (const step of layOut(data)) self.postMessage(step)
})
