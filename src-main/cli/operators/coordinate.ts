import {
  InputError,
  jointSettingsSchema,
  readCoordinatorPart,
  type CoordinatorPart,
  type JointSettings,
  type Presence,
  type StudyResult,
} from '../../../src-solver/index.ts'
import { performRun } from '../execute-run.ts'
import { abortOnInterrupt } from '../interrupt.ts'
import type { SettingsFlags } from '../options.ts'
import type { ProgressLine } from '../output/progress-line.ts'
import { flagWarnings, settingsFromFlags } from '../settings-from-flags.ts'
import { tell, warn, type ExitStatus } from '../terminal.ts'
import { Switchboard } from '../../broker/switchboard.ts'
import { coordinatedStudy } from '../../store/records.ts'
import { accessFrom, loadPart, type PartyFlags } from './common.ts'

type CoordinateFlags = PartyFlags & SettingsFlags & { wait?: number }

export async function coordinate(path: string, flags: CoordinateFlags): Promise<ExitStatus> {
  const [part, caseFile] = loadPart(path, (bytes, name) => [readCoordinatorPart(bytes, name), { name, bytes }] as const)
  const settings = await jointSettingsFrom(flags, part)
  const newStudy = coordinatedStudy(caseFile, part)
  const request = {
    studyName: part.study,
    caseFile,
    powerCase: part.grid.powerCase,
    edits: [],
    settings,
    inputPaths: [path],
  }
  return performRun(request, flags, { newStudy, solve: (line) => runAcross(part, settings, flags, line) })
}

async function jointSettingsFrom(flags: CoordinateFlags, { grid }: CoordinatorPart): Promise<JointSettings> {
  const settings = await settingsFromFlags(flags, grid.powerCase)
  warn(flagWarnings(flags, settings))
  const given = { ...settings, method: flags.method, waitSeconds: flags.wait }
  const { data } = jointSettingsSchema.safeParse(given)
  if (!data) throw new InputError('--wait: it must be from 1 to 86400 seconds.')
  return data
}

async function runAcross(
  part: CoordinatorPart,
  settings: JointSettings,
  flags: PartyFlags,
  line?: ProgressLine,
): Promise<StudyResult> {
  const say = (text: string): void => {
    line?.clear()
    if (line) tell(text)
  }
  const patience = `Waiting up to ${settings.waitSeconds} s.`
  const news: Record<Presence, string> = {
    connected: 'is connected.',
    absent: `does not answer. ${patience}`,
    busy: `serves another coordinator. ${patience}`,
    rejoining: 'has restarted, and is catching up.',
  }
  const board = await Switchboard.connect(part, accessFrom(flags), {
    onPresence: (region, presence) => say(`Region ${region} ${news[presence]}`),
    onConnectionChange: (connected) =>
      say(connected ? 'The server is back.' : `The server is out of reach. ${patience}`),
  })
  try {
    const signal = abortOnInterrupt()
    say(
      `Coordinating regions ${part.regions.join(', ')} of ${part.study}. Each may be away for ${settings.waitSeconds} s.`,
    )
    return await board.run(settings, { signal, onProgress: (progress) => line?.update(progress) })
  } finally {
    await board.close()
  }
}
