import { elementName, equipmentNames } from '../../network/equipment-names.ts'
import { counted, formatPercent, formatQuantity } from '../../network/quantities.ts'
import type { OutageResult } from '../../powerflow/screen-outages.ts'
import type { Violation } from '../../powerflow/violations.ts'
import type { Screening } from '../common/screening.ts'
import type { Verdict } from '../common/verdict.ts'
import { rankingOf } from './ranking.ts'

const listed = (parts: string[]): string => new Intl.ListFormat('en-GB').format(parts)

/** The flow or the voltage that breaks the limit. */
export function valueAt({ kind, limit }: Pick<Violation, 'kind' | 'limit'>, excess: number): number {
  return kind.endsWith('min') ? limit - excess : limit + excess
}

/** `branch 7 at 124.0% of its limit`, `bus 4 at 0.9120 p.u.` */
export function describeViolation(violation: Violation): string {
  const value = valueAt(violation, violation.excess)
  const size =
    violation.kind === 'rating'
      ? `${formatPercent(value / violation.limit)} of its limit`
      : formatQuantity(value, violation.unit)
  return `${equipmentNames().inSentence(violation)} at ${size}`
}

/** An outage that only bears its element's name is called by that element's full name. */
export function outageName({ label, element, row }: OutageResult): string {
  const ref = element && { element, id: row! }
  return ref && label === elementName(ref) ? `the loss of ${equipmentNames().inSentence(ref)}` : `outage ${label}`
}

/** What the outages do, in one sentence. */
export function describeScreening(screening: Screening): string {
  const { counts, outages } = rankingOf(screening)
  const part = (count: number, one: string, many: string): string[] => (count ? [counted(count, one, many)] : [])
  const losingLoad = outages.filter(({ cutOff }) => cutOff && cutOff.unservedMw > 0).length
  const parts = [
    ...part(counts.collapse, 'has no power-flow solution', 'have no power-flow solution'),
    ...part(counts.violation, 'causes or worsens a violation', 'cause or worsen violations'),
  ]
  if (!parts.length) parts.push('none causes an overload or a voltage violation')
  parts.push(...part(losingLoad, 'leaves load unserved', 'leave load unserved'))
  return `Of ${counted(outages.length, 'outage')}, ${listed(parts)}.`
}

/** The worst overload, or else the worst voltage, with the outage that causes it. */
export function worstViolation(screening: Screening): string | undefined {
  const { overloads, voltages } = rankingOf(screening)
  const [worst] = [...overloads.slice(0, 1), ...voltages.slice(0, 1)]
  return worst && `${describeViolation({ ...worst, excess: worst.worstExcess })} after ${outageName(worst.worstOutage)}`
}

export function intactViolations({ base }: Screening): string | undefined {
  const count = (test: (kind: string) => boolean): number => base.violations.filter(({ kind }) => test(kind)).length
  const counts: [number, string][] = [
    [count((kind) => kind === 'rating'), 'overload'],
    [count((kind) => kind.startsWith('voltage')), 'voltage violation'],
  ]
  const parts = counts.flatMap(([number, name]) => (number ? counted(number, name) : []))
  return parts.length ? `The intact grid already has ${listed(parts)}.` : undefined
}

/** One unit that stands in for a large one overloads its own lines, which a real grid would not. */
function slackCaveat(screening: Screening): string | undefined {
  if (screening.settings.slack !== 'reference') return undefined
  const { length } = rankingOf(screening).outages.filter(
    ({ consequence, element, cutOff }) =>
      (consequence === 'collapse' || consequence === 'violation') && (element === 'generator' || cutOff?.generationMw),
  )
  if (!length) return undefined
  return `In ${counted(length, 'outage')} with a violation or no solution, the reference bus alone replaces lost generation. A shared slack is more like a real grid.`
}

/** A verdict names a worst violation of its own, which may be a scenario's or a collapse, so beside one this says its kind. */
function worstSentence(screening: Screening, verdict?: Verdict): string | undefined {
  const worst = worstViolation(screening)
  if (!worst || verdict?.sentence?.includes(worst)) return undefined
  if (!verdict?.sentence) return `The worst violation is ${worst}.`
  return `The largest ${rankingOf(screening).overloads.length ? 'overload' : 'voltage violation'} is ${worst}.`
}

/** What `describeScreening` leaves out, and the verdict too. */
export function screeningSentences(screening: Screening, verdict?: Verdict): string[] {
  const { base, worstLoadings, outages } = screening
  const intact = intactViolations(screening)
  const outside = (prefix: string): number => base.violations.filter(({ kind }) => kind.startsWith(prefix)).length
  return [
    worstSentence(screening, verdict),
    slackCaveat(screening),
    intact && !verdict?.reasons.includes(intact) && intact,
    outside('p-') > 0 &&
      `Before any outage, ${counted(outside('p-'), 'unit is outside its', 'units are outside their')} P limits.`,
    outside('q-') > 0 &&
      `Before any outage, the units at ${counted(outside('q-'), 'bus', 'buses')} are outside their Q limits, so voltages look better than they are.`,
    outages.length > 0 && !worstLoadings.length && 'No branch has a rating, so no overload can be found.',
  ].filter((sentence) => typeof sentence === 'string')
}
