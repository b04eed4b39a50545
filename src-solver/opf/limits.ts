import { asInFile, RADIANS_PER_DEGREE, type Network } from '../network/network.ts'
import type { Limit, LimitKind } from '../network/limits.ts'
import type { ModelParts, ModelState } from './model.ts'

/** A limit of the planner's as one bound of one variable, with the planner's units for each of the variable's. */
export interface BoundLimit extends Limit {
  variable: number
  side: 'lower' | 'upper'
  scale: number
  atToEnd?: boolean
}

/** `wanted` is asked first, as most limits are of no interest. */
export interface LimitVisitor {
  wanted(variable: number, side: 'lower' | 'upper'): boolean
  visit(limit: BoundLimit): void
}

type Subject = Pick<Limit, 'element' | 'id' | 'unit'> & Pick<BoundLimit, 'variable' | 'scale' | 'atToEnd'>

function offer(visitor: LimitVisitor, subject: Subject, side: 'lower' | 'upper', kind: LimitKind, value: number): void {
  if (subject.variable < 0 || !Number.isFinite(value) || !visitor.wanted(subject.variable, side)) return
  visitor.visit({ ...subject, side, kind, limit: asInFile(value * subject.scale) })
}

function offerRange(
  visitor: LimitVisitor,
  subject: Subject,
  name: 'voltage' | 'angle' | 'p' | 'q',
  min: number,
  max: number,
): void {
  offer(visitor, subject, 'lower', `${name}-min`, min)
  offer(visitor, subject, 'upper', `${name}-max`, max)
}

/** Voltage limits, ratings and angle limits. */
export function visitNetworkLimits(network: Network, { network: state }: ModelState, visitor: LimitVisitor): void {
  // Asked before the subject is made, as these are most of the limits.
  const mayBind = (variable: number): boolean =>
    variable >= 0 && (visitor.wanted(variable, 'upper') || visitor.wanted(variable, 'lower'))
  network.buses.slice(0, network.ownBusCount).forEach(({ id, voltageMin, voltageMax }, i) => {
    const variable = state.voltage[i]
    if (mayBind(variable))
      offerRange(visitor, { element: 'bus', id, unit: 'p.u.', variable, scale: 1 }, 'voltage', voltageMin, voltageMax)
  })
  network.branches.forEach(({ row: id, rating, angleMin, angleMax }, k) => {
    for (let end = 0; end < 2; end++) {
      const variable = state.ratings.slacks[2 * k + end]
      if (!mayBind(variable)) continue
      const subject: Subject = {
        element: 'branch',
        id,
        unit: 'MVA',
        variable,
        scale: network.baseMva,
        atToEnd: end === 1,
      }
      offer(visitor, subject, 'upper', 'rating', rating)
    }
    const variable = state.angles.slacks[k]
    if (!mayBind(variable)) return
    const subject: Subject = { element: 'branch', id, unit: 'deg', variable, scale: 1 / RADIANS_PER_DEGREE }
    offerRange(visitor, subject, 'angle', angleMin, angleMax)
  })
}

/** The limits of generators and DC lines. */
export function visitEquipmentLimits(network: Network, { units, dcLines }: ModelState, visitor: LimitVisitor): void {
  const scale = network.baseMva
  network.generators.forEach(({ row: id, p, q, capability }, g) => {
    const unit = { element: 'generator', id, scale } as const
    offerRange(visitor, { ...unit, unit: 'MW', variable: units[g].p }, 'p', p.min, p.max)
    offerRange(visitor, { ...unit, unit: 'Mvar', variable: units[g].q }, 'q', q.min, q.max)
    capability.forEach(({ limit }, k) => {
      offer(visitor, { ...unit, unit: 'MVA', variable: units[g].capabilitySlacks[k] }, 'upper', 'capability', limit)
    })
  })
  network.dcLines.forEach(({ row: id, p, qFrom, qTo, loss1 }, k) => {
    const line = { element: 'dcline', id, scale } as const
    for (const [side, end] of [
      ['lower', 'min'],
      ['upper', 'max'],
    ] as const) {
      // A negative limit is on what the to end sends.
      const share = p[end] < 0 ? 1 - loss1 : 1
      offer(
        visitor,
        { ...line, unit: 'MW', variable: dcLines[k].p, scale: scale * share },
        side,
        `p-${end}`,
        p[end] / share,
      )
    }
    offerRange(visitor, { ...line, unit: 'Mvar', variable: dcLines[k].qFrom }, 'q', qFrom.min, qFrom.max)
    offerRange(visitor, { ...line, unit: 'Mvar', variable: dcLines[k].qTo, atToEnd: true }, 'q', qTo.min, qTo.max)
  })
}

export function visitRampLimits(network: Network, { reserves }: ModelParts, visitor: LimitVisitor): void {
  reserves?.forEach((reserve, g) => {
    const { row: id, ramp } = network.generators[g]
    for (const variable of reserve ? [reserve.up, reserve.down] : []) {
      offer(visitor, { element: 'generator', id, unit: 'MW', variable, scale: network.baseMva }, 'upper', 'ramp', ramp)
    }
  })
}

/** The margins of V, P and Q, under the names of their limits. Those of a branch move the bounds that it has anyway. */
export function visitMargins({ baseMva }: Network, { bands = [] }: ModelParts, visitor: LimitVisitor): void {
  const subjects = {
    voltage: { element: 'bus', unit: 'p.u.', scale: 1 },
    p: { element: 'generator', unit: 'MW', scale: baseMva },
    q: { element: 'bus', unit: 'Mvar', scale: baseMva },
  } as const
  for (const { quantity, id, slack, min, max } of bands) {
    if (quantity === 'rating' || quantity === 'angle') continue
    offerRange(visitor, { ...subjects[quantity], id, variable: slack }, quantity, min, max)
  }
}
