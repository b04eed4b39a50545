import { Filter } from './filter.ts'
import type { JoinedProblem, Measures, Step } from './joined-problem.ts'
import { InertiaCorrection, refinedStep, stepToBoundary } from './newton-step.ts'
import type { StartRequest } from './part-protocol.ts'
import { restoreFeasibility } from './restoration.ts'

const E = (k: string, d: number): number => +(process.env[k] ?? d)
export const TOLERANCE = 1e-6
export interface Iteration {
  count: number
  cost: number
  primalError: number
  dualError: number
}

export interface MinimiseOptions {
  costWeight: number
  from: StartRequest['from']
  barrier?: number
  finalBarrier?: number
  tolerance?: number
  onIteration?(iteration: Iteration): void
}

export interface Outcome {
  status: 'optimal' | 'infeasible' | 'iteration-limit' | 'stuck'
  iterations: number
  cost: number
  dualityGap: number
}

export async function minimise(problem: JoinedProblem, o: MinimiseOptions): Promise<Outcome> {
  let mu = o.barrier ?? (o.from === 'cold' ? E('MU0', 1) : 1e-5)
  let m: Measures = await problem.start({ costWeight: o.costWeight, barrier: mu, from: o.from })
  const inertia = new InertiaCorrection()
  const filter = new Filter(m)
  const tol = o.tolerance ?? TOLERANCE
  let restorations = 0
  for (let it = 0; ; it++) {
    const end = (status: Outcome['status']): Outcome => ({
      status,
      iterations: it,
      cost: m.cost / o.costWeight,
      dualityGap: m.complementarity / o.costWeight,
    })
    const avg = m.complementarity / m.boundCount
    const scale = Math.max(1, m.multiplierSum / m.rowCount)
    const gapTol = 0.1 * tol * Math.max(Math.abs(m.cost), 1e-2)
    o.onIteration?.({
      count: it,
      cost: m.cost / o.costWeight,
      primalError: m.primalError,
      dualError: m.dualError / scale,
    })
    if (m.primalError < tol && m.dualError < tol * scale && m.complementarity < gapTol) return end('optimal')
    if (it >= (o.from === 'cold' ? 300 : 40)) return end('iteration-limit')
    const muMin = (0.2 * gapTol) / m.boundCount
    if (!(await inertia.factor(problem)).succeeded) return end('stuck')
    const a = await problem.solve({ kind: 'newton', barrier: 0, correction: 0 }, { check: false })
    const ap = stepToBoundary(a.primalReach, 0),
      ad = stepToBoundary(a.dualReach, 0)
    const aff =
      m.complementarity + ap * a.gapStepTimesMultiplier + ad * a.gapTimesMultiplierStep + ap * ad * a.stepTimesStep
    const sigma = Math.min(E('SMAX', 1), Math.max(E('SMIN', 0.01), (aff / m.complementarity) ** E('POW', 3)))
    mu = Math.max(muMin, sigma * avg)
    const C = E('COR', 2)
    const correction = C === 1 ? 1 : C === 2 ? ap * ad : C === 3 ? Math.min(ap, ad) : C === 4 ? Math.sqrt(ap * ad) : 0
    if (!E('KEEPF', 0)) filter.clear()
    let s: Step = await refinedStep(problem, { kind: 'newton', barrier: mu, correction }, m, mu)
    const keep = Math.min(1 - E('TAU', 0.99), mu)
    let alpha = await filter.search(
      problem,
      { from: m, step: s, barrier: mu },
      { longest: stepToBoundary(s.primalReach, keep), halvings: 3 },
    )
    if (!alpha) {
      mu = Math.max(mu, 0.5 * avg)
      s = await refinedStep(problem, { kind: 'newton', barrier: mu, correction: 0 }, m, mu)
      alpha = await filter.search(
        problem,
        { from: m, step: s, barrier: mu },
        { longest: stepToBoundary(s.primalReach, keep), halvings: 15 },
      )
    }
    let dual = stepToBoundary(s.dualReach, keep)
    if (E('SAME', 0)) dual = Math.min(dual, alpha * E('SAME', 0))
    if (process.env.V)
      console.log(
        it,
        (m.cost / o.costWeight).toExponential(6),
        [
          m.primalError,
          m.violation,
          m.dualError,
          avg,
          mu,
          inertia.added,
          1 / s.primalReach,
          alpha,
          dual,
          s.primalResidual,
          s.dualResidual,
        ]
          .map((v) => v.toExponential(1))
          .join(' '),
      )
    if (alpha < 1e-6) {
      if (++restorations > 4) return end('stuck')
      const r = await restoreFeasibility(problem, m)
      it += r.steps
      if (!r.restored) return end('infeasible')
      m = await problem.restore({ active: false, barrier: Math.max(mu, 1e-2) })
      continue
    }
    m = await problem.accept({ primal: alpha, dual, barrier: mu })
  }
}
