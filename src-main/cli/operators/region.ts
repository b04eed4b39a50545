import {
  bindingLimitTable,
  checkChoices,
  GENERATOR,
  OWN_UNAVAILABLE,
  ownTotalsTable,
  ownViolationTable,
  pickEach,
  readRegionPart,
  type OperatorChoices,
  type OwnResult,
  type OwnSolution,
  type RegionPart,
} from '../../../src-solver/index.ts'
import { abortOnInterrupt } from '../interrupt.ts'
import type { SettingsFlags } from '../options.ts'
import { checkOutputs, writeFiles } from '../output-files.ts'
import { drawTable, drawTitled } from '../output/draw-table.ts'
import { certainRenewableWarnings, settingsFromFlags, tablePaths } from '../settings-from-flags.ts'
import { EXIT, print, printJson, prose, tell, warn, type ExitStatus } from '../terminal.ts'
import { nodeWorkerHost } from '../../workers/node-worker-host.ts'
import { serverOf } from '../../broker/access.ts'
import { RegionServer } from '../../broker/region-server.ts'
import { accessFrom, loadPart, type PartyFlags } from './common.ts'

const MAX_LIMITS = 5

type RegionFlags = PartyFlags & SettingsFlags & { once?: true; admmOnly?: true; powerFlows: boolean }

/** Serves until it is interrupted, or with `--once` until a run ends. */
export async function region(path: string, flags: RegionFlags): Promise<ExitStatus> {
  const { out = [] } = flags
  const part = loadPart(path, readRegionPart)
  const choices = await choicesFrom(flags, part)
  checkOutputs(out, [path, ...tablePaths(flags)], { tablesOnly: true })
  const access = accessFrom(flags)
  const onNews = (text: string): void => void (flags.quiet || tell(text))
  let status: ExitStatus = flags.once ? EXIT.notSolved : EXIT.solved
  let leave!: () => void
  const left = new Promise<void>((resolve) => (leave = resolve))

  const server = await RegionServer.connect(part, access, {
    choices,
    spawn: () => nodeWorkerHost().spawn({ kind: 'region', region: part.region }),
    onNews,
    async onResult(result) {
      show(result, flags)
      const written = await writeFiles(out, async (format) => {
        const { exportTables } = await import('../../export/export-run.ts')
        const { ownTables } = await import('../../export/operator-tables.ts')
        return exportTables(format, part.study, ownTables(part.ownCase, result))
      })
      status = written ? EXIT.solved : EXIT.badInput
    },
    onEnd(failure) {
      if (failure) tell(`The run ended without a schedule: ${failure}`)
      if (flags.once) leave()
      else onNews('Waiting for the next run.')
    },
  })
  abortOnInterrupt().addEventListener('abort', () => leave())
  onNews(
    `Region ${part.region} of ${part.study} is connected to ${serverOf(access).host}. Waiting for the coordinator.`,
  )
  const refusal = await Promise.race([left, server.refusal])
  await server.close()
  if (refusal) throw refusal
  return status
}

async function choicesFrom(flags: RegionFlags, part: RegionPart): Promise<OperatorChoices> {
  const { sigma, seed, admmOnly } = flags
  const choices = {
    settings: await settingsFromFlags(flags, part.ownCase),
    plan: { ...(sigma !== undefined && { sigma }), ...(seed !== undefined && { seed }) },
    allowsNewton: !admmOnly,
    allowsFlows: flags.powerFlows && !admmOnly,
  }
  checkChoices(part, choices)
  warn([...part.warnings, ...certainRenewableWarnings(part.ownCase, choices.settings)])
  return choices
}

function show(result: OwnResult, { json }: RegionFlags): void {
  if (json) printJson(ownJson(result))
  else {
    print(
      `Region ${result.region}'s share of the optimum of ${result.study}`,
      drawTable(ownTotalsTable(result)),
      drawTitled(bindingLimitTable(result.bindingLimits), MAX_LIMITS),
      drawTitled(ownViolationTable(result), MAX_LIMITS),
      prose('--out and --json give each bus, generator and branch.', ...OWN_UNAVAILABLE),
    )
  }
  warn(result.warnings)
}

function ownJson(result: OwnResult): object {
  const { study, region, penalty, scenarioCount, warnings, baseline, unheldLimits } = result
  return {
    ...{ status: 'optimal', study, region, penalty, scenarioCount, warnings, unheldLimits },
    ...solutionJson(result),
    baseline: baseline && solutionJson(baseline),
  }
}

function solutionJson(solution: OwnSolution): object {
  const { totalCost, generationCost, expectedShedMw, unreducedShedMw, branches, dcLines, bindingLimits } = solution
  return {
    ...{ totalCost, generationCost, expectedShedMw, unreducedShedMw },
    buses: pickEach(solution.buses, ['id', 'vm', 'vaDeg', 'lmp', 'reactivePrice', 'supplyMw', 'expectedShedMw']),
    generators: pickEach(solution.generators, GENERATOR),
    ...{ branches, dcLines, bindingLimits },
    violations: solution.violations,
  }
}
