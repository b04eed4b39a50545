import { formatQuantity } from '../../src-solver/index.ts'
import type { ShownState } from '../state/shown.ts'
import { withoutFlags } from '../state/without-flags.ts'

/** Less than this rounds to nothing. */
const LEAST_MW = 0.005

/** What must be known to read the state's figures, for the screen and for an exported picture. */
export function describeState({ kind, point, flow, whatIf, supply, relaxations, note }: ShownState): string {
  if (!point) return relaxations?.length ? 'No schedule exists until the marked limits give.' : ''
  const mw = (value: number): string => formatQuantity(Math.abs(value), 'MW')
  const total = (key: 'loadMw' | 'supplyMw'): number =>
    point.buses.reduce((sum, bus) => sum + (bus[key] ?? bus.loadMw), 0)
  const [load, supplied] = [total('loadMw'), total('supplyMw')]
  const losses = point.branches.reduce((sum, { pFromMw, pToMw }) => sum + pFromMw + pToMw, 0)
  const { imbalanceMw = 0, unservedMw = 0, warnings = [] } = flow ?? {}
  const givers = whatIf?.slack === 'shared' ? 'The units give' : 'The slack gives'
  return [
    `Load ${mw(load)}, losses ${formatQuantity(losses, 'MW')}.`,
    supply === 'scheduled' && `Flows and load arrows show the scheduled supply, ${mw(supplied)}.`,
    supply === 'served' && load - supplied >= LEAST_MW && `${mw(load - supplied)} is shed.`,
    Math.abs(imbalanceMw) >= LEAST_MW && `${givers} ${mw(imbalanceMw)} ${imbalanceMw > 0 ? 'more' : 'less'} than set.`,
    unservedMw >= LEAST_MW && `${mw(unservedMw)} of load is cut off.`,
    kind === 'file' && !whatIf?.qLimits && 'Q limits are not enforced.',
    note,
    ...warnings.map(withoutFlags),
  ]
    .filter(Boolean)
    .join(' ')
}
