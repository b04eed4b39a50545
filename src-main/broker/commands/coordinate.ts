import { InputError } from '../../../src-solver/network/problems.ts'
import {
  jointSettingsSchema,
  type JointResult,
  type JointSettings,
  type Presence,
} from '../../../src-solver/operators/joint-result.ts'
import type { CoordinatorPart } from '../../../src-solver/operators/part.ts'
import { readCoordinatorPart } from '../../../src-solver/operators/read-part.ts'
import {
  dcTieTable,
  shareTable,
  tieFlowTable,
  totalsTable,
  unavailableTable,
} from '../../../src-solver/operators/tables.ts'
import { counted, formatResidual } from '../../../src-solver/report/format.ts'
import { METHOD_NAMES, stepName } from '../../../src-solver/report/names.ts'
import { disagreementTable } from '../../../src-solver/report/result-tables.ts'
import { abortOnInterrupt } from '../../cli/interrupt.ts'
import type { SettingsFlags } from '../../cli/options.ts'
import { drawTable, drawTitled } from '../../cli/output/draw-table.ts'
import { ProgressLine } from '../../cli/output/progress-line.ts'
import { pickEach } from '../../cli/output/result-json.ts'
import { idleFlagWarnings, refuseContradictions, settingsFromFlags } from '../../cli/settings-from-flags.ts'
import { EXIT, print, printJson, tell, warn, type ExitStatus } from '../../cli/terminal.ts'
import { Switchboard } from '../switchboard.ts'
import { accessFrom, checkTableFiles, loadPart, writeTableFiles, type PartyFlags } from './common.ts'

const MAX_TIES = 15

type CoordinateFlags = PartyFlags & SettingsFlags & { wait?: number }

export async function coordinate(path: string, flags: CoordinateFlags): Promise<ExitStatus> {
  const { out = [] } = flags
  const part = loadPart(path, readCoordinatorPart)
  const settings = await jointSettingsFrom(flags, part)
  checkTableFiles(out, [path])
  const result = await runWithProgress(part, settings, flags)
  if (flags.json) printJson(jointJson(result))
  else print(...jointText(result))
  warn(result.warnings)
  if (result.status !== 'optimal') tell(`${result.status}: ${result.message}`)
  if (result.status === 'cancelled') return EXIT.notSolved
  if (!(await writeTableFiles(out, ({ jointTables }) => jointTables(result)))) return EXIT.badInput
  return result.status === 'optimal' ? EXIT.solved : EXIT.notSolved
}

async function jointSettingsFrom(flags: CoordinateFlags, { grid }: CoordinatorPart): Promise<JointSettings> {
  refuseContradictions(flags)
  warn(idleFlagWarnings(flags))
  const settings = await settingsFromFlags(flags, grid.powerCase)
  const given = { ...settings, ...settings.uncertainty, method: flags.method, waitSeconds: flags.wait }
  const { data } = jointSettingsSchema.safeParse(given)
  if (!data) throw new InputError('--wait: it must be from 1 to 86400 seconds.')
  return data
}

async function runWithProgress(
  part: CoordinatorPart,
  settings: JointSettings,
  flags: PartyFlags,
): Promise<JointResult> {
  const line = flags.quiet ? undefined : new ProgressLine(process.stderr)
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
    line?.clear()
    await board.close()
  }
}

function jointText(result: JointResult): (string | undefined)[] {
  const { study, method, iterations, regionCount, tieLineCount } = result
  const size = `${study}: ${counted(regionCount, 'region')}, ${counted(tieLineCount, 'tie line')}`
  if (result.status !== 'optimal') {
    return [size, drawTitled(disagreementTable(result.disagreements), MAX_TIES), 'There is no schedule.']
  }
  const mismatch = method === 'admm' ? `, tie mismatch ${formatResidual(result.tieMismatchMw)} MW` : ''
  return [
    `${size}\n${METHOD_NAMES[method]}: ${counted(iterations, stepName(method))}${mismatch}`,
    drawTable(totalsTable(result)),
    drawTitled(shareTable(result)),
    drawTitled(tieFlowTable(result), MAX_TIES),
    drawTitled(dcTieTable(result), MAX_TIES),
    drawTitled(unavailableTable(result)),
  ]
}

// This list is the public format: a field of the result appears in it only by being named here.
const JSON_FIELDS = [
  ...['status', 'message', 'study', 'method', 'totalCost', 'generationCost', 'expectedShedMw', 'penalty'],
  ...['scenarioCount', 'iterations', 'solveSeconds', 'regionCount', 'tieLineCount', 'tieMismatchMw', 'bytesExchanged'],
  ...['unreduced', 'baseline', 'regions', 'buses', 'branches', 'dcLines', 'disagreements', 'warnings'],
] as const

function jointJson(result: JointResult): object {
  const unavailable = result.unavailable.map(({ figure, reason }) => `${figure}: ${reason}.`)
  return { ...pickEach([result], JSON_FIELDS)[0], unavailable }
}
