import { WITH_MARGINS } from '../../opf/margins.ts'
import type { Attempt, SolveWatcher } from '../../regions/attempt.ts'
import type { Emit } from '../../regions/messages.ts'
import type { Run, Solved } from '../common/run.ts'
import type { ChanceFindings, ChanceSettings } from './spec.ts'

export type ChanceRun = Run<ChanceSettings, Omit<ChanceFindings, 'kind'>>

/**
 * Finds the run's schedule, with the effort of all rounds. `solve` is given no step at first. `revise` checks the last
 * solve, of that cost, and gives the next step unless the margins are settled.
 */
export function settleMargins<Step>(
  run: ChanceRun,
  solve: (step: Step | undefined, watcher: SolveWatcher) => Promise<Attempt>,
  revise: (cost: number, onProgress: Emit) => Promise<Step | undefined>,
): Promise<Solved> {
  return run.schedule(WITH_MARGINS, 'the forecast without margins', async (watcher) => {
    let attempt = await solve(undefined, watcher)
    const plainCost = attempt.totals?.generationCost
    for (let round = 0; attempt.totals; round++) {
      const cost = attempt.totals.generationCost
      const report = run.announce(
        'schedule',
        round ? `Checking the margins of round ${round}` : 'Estimating the margins',
      )
      const step = await revise(cost, (done) => report(done as number, run.backend.facts.scenarioCount))
      if (step === undefined) {
        Object.assign(run.findings, { rounds: round, marginCost: cost - plainCost! })
        break
      }
      run.announce('schedule', `Solving with margins, round ${round + 1}`)
      const last = await solve(step, watcher)
      const bytesExchanged = (attempt.bytesExchanged ?? 0) + (last.bytesExchanged ?? 0)
      attempt = { ...last, iterations: attempt.iterations + last.iterations, bytesExchanged }
    }
    return attempt
  })
}
