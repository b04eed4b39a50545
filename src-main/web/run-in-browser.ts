import { describeFailure } from '../service/failure.ts'
import { userDataFolder } from '../service/installation.ts'
import { StudyService } from '../service/study-service.ts'
import { solveInThreads } from '../threads/run-thread.ts'
import { taskThreads } from '../threads/task-thread.ts'
import { serveLoopback } from './loopback-server.ts'

/** Serves the interface until the process is told to stop. `reason` is why the desktop app is not used. */
export async function runInBrowser(files: string[], reason?: string): Promise<void> {
  const service = await StudyService.start({
    userDataFolder: userDataFolder(),
    solve: solveInThreads(),
    tasks: taskThreads(),
  })
  for (const file of files) await service.openPath(file)
  const server = await serveLoopback(service)
  const stopped = stopSignal()
  console.error(`${reason ? `${reason}, so ` : ''}Tieline runs in your browser until you press Ctrl+C: ${server.url}`)
  // Where no browser can be started, the line above is the way in.
  if (process.env.BROWSER !== 'none') import('open').then(({ default: open }) => open(server.url)).catch(() => {})

  await stopped
  try {
    await service.close()
  } catch (error) {
    console.error(`${describeFailure(error).message} Press Ctrl+C again to quit all the same.`)
    await stopSignal()
    await service.close().catch(() => process.exit(1))
  }
  await server.close()
}

/** The listeners stay, so that a repeated signal cannot cut the saving short. */
function stopSignal(): Promise<unknown> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, resolve)
  })
}
