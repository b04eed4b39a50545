import { BUS_TYPE, type PowerCase } from '../network/case.ts'
import { equipmentNames } from '../network/equipment-names.ts'
import type { Network } from '../network/network.ts'
import { counted, formatQuantity } from '../network/quantities.ts'
import type { FlowRules } from './points.ts'
import { PowerFlow } from './power-flow.ts'
import { defaultResponse, type FlowPoint } from './response.ts'
import { solveFromAnyStart } from './start.ts'

/** Each costs a power flow of its own, so only the largest are tried. */
const MOST_DC_LINES_TRIED = 3

export interface FlowFailure {
  /** Why it did not converge. */
  message: string
  /** The rules under which it does, where the message advises them. */
  remedy?: Pick<FlowRules, 'slack'>
}

/** A change to the case. `words` finish "It converges". */
interface Trial {
  words: string
  network: Network
  point: FlowPoint
}

/** Halving the load helps whatever the fault is, so it comes last. */
function* trialsOf(powerCase: PowerCase, network: Network, point: FlowPoint): Generator<Trial> {
  const { baseMva, buses, generators, dcLines } = network
  const { length: passive } = generators.filter(({ bus }) => buses[bus].type === BUS_TYPE.pq)
  if (passive && !point.response?.holdsVoltage) {
    const response = { ...point.response, holdsVoltage: new Uint8Array(generators.length).fill(1) }
    const units = counted(passive, 'unit at a bus of type 1 holds', 'units at buses of type 1 hold')
    const words = `if the ${units} voltage, as at type 2, instead of a fixed Q`
    yield { words, network, point: { ...point, response } }
  }

  const sizeMw = (k: number): number => Math.abs(point.dcP[k]) * baseMva
  for (const k of [...dcLines.keys()].sort((a, b) => sizeMw(b) - sizeMw(a)).slice(0, MOST_DC_LINES_TRIED)) {
    const name = equipmentNames(powerCase).inSentence({ element: 'dcline', id: dcLines[k].row })
    const [dcP, dcQFrom, dcQTo] = [point.dcP, point.dcQFrom, point.dcQTo].map((values) =>
      values.filter((_, other) => other !== k),
    )
    yield {
      words: `without ${name}, which is set to carry ${formatQuantity(sizeMw(k), 'MW')}`,
      network: { ...network, dcLines: dcLines.toSpliced(k, 1) },
      point: { ...point, dcP, dcQFrom, dcQTo },
    }
  }

  yield {
    words: 'with every load and every unit at half its power',
    network: { ...network, buses: buses.map((bus) => ({ ...bus, loadP: bus.loadP / 2, loadQ: bus.loadQ / 2 })) },
    point: { ...point, generatorP: point.generatorP.map((p) => p / 2) },
  }
}

/** A root at which no grid could run proves nothing, nor does one that leaves buses dark. */
function succeeds({ network, point }: Trial): boolean {
  const flow = new PowerFlow(network)
  return solveFromAnyStart(flow, point).operable && !flow.state.setup.controls.dead.length
}

/**
 * Why the intact grid has no solution. That Newton's method fails shows no cause, so this tells only of a change with
 * which it has been seen to succeed.
 */
export function diagnose(powerCase: PowerCase, flow: PowerFlow, point: FlowPoint): FlowFailure {
  const { network, inService } = flow.circuit
  const unlimited = { ...point, qLimits: false }
  if (point.qLimits && solveFromAnyStart(flow, unlimited).converged)
    return { message: 'The power flow converges only without Q limits: the units may be short of reactive range.' }
  const response = { ...point.response, participation: defaultResponse(network).participation }
  if (!point.response?.participation && solveFromAnyStart(flow, { ...point, response }).converged) {
    const imbalanceMw = flow.state.imbalancePu * network.baseMva
    const message =
      `The reference bus cannot balance this dispatch alone: the units must give ${formatQuantity(Math.abs(imbalanceMw), 'MW')} ` +
      `${imbalanceMw > 0 ? 'more' : 'less'} than set. The power flow converges if they share that (--slack shared).`
    return { message, remedy: { slack: 'shared' } }
  }
  const failed = `The power flow did not converge, from the ${point.atSetPoints ? 'file' : 'schedule'}'s voltages, from DC angles or from a flat start.`
  const intact = { ...network, branches: network.branches.filter((_, k) => inService[k]) }
  for (const trial of trialsOf(powerCase, intact, unlimited)) {
    if (succeeds(trial))
      return { message: `${failed} ${point.qLimits ? 'With Q limits off, it' : 'It'} converges ${trial.words}.` }
  }
  return {
    message: `${failed} The cause was not found. Check the load, the dispatch, the set points and the impedances.`,
  }
}
