import { z } from 'zod'
import { InputError } from '../network/problems.ts'
import { priceTableOf, WITH_MARGINS } from '../opf/margins.ts'
import type { ElementTables } from '../opf/model.ts'
import { chance } from './chance/kind.ts'
import { evidenceOf, reportChance } from './chance/report.ts'
import { chanceFindings, type ChanceSettings } from './chance/spec.ts'
import type { KindReport, StudyKind } from './common/kind.ts'
import type { RunResult } from './common/result.ts'
import type { Run } from './common/run.ts'
import { noVerdict, verdictOn } from './common/verdict.ts'
import { secure } from './secure/kind.ts'
import { loadOf, securityJson, securitySummary, securityTables, withSecurity } from './secure/report.ts'
import { Securer } from './secure/securer.ts'
import { securityEvidence, securityOutcome, securitySentences } from './secure/sentences.ts'
import { secureFindings, type SecureSettings } from './secure/spec.ts'

export const secureChanceFindings = chanceFindings.extend({ ...secureFindings.shape, kind: z.literal('secure-chance') })

type Settings = SecureSettings & ChanceSettings
type Findings = z.output<typeof secureChanceFindings>

const SCOPE =
  'The margins are for the intact grid, and the outages are at the forecast load: an outage together with a forecast error is not covered.'

/**
 * The margins' own prices stand up to shadow prices of this many times the typical price. Against more they are raised
 * in proportion, or a limit of the intact grid would be given up to ease one that an outage breaks.
 */
const USUAL_PRESSURE = 10

function dearer(tables: ElementTables, factor: number): ElementTables {
  const prices = Object.keys(tables)
    .map(priceTableOf)
    .filter((name) => name in tables)
  const raised = prices.map((name) => [
    name,
    { ...tables[name], values: tables[name].values.map((price) => factor * price) },
  ])
  return { ...tables, ...Object.fromEntries(raised) }
}

/** The forecast is secured first, which gives the price of security, and then again with each round's margins. */
async function run(run: Run<Settings, Findings>): Promise<void> {
  const { runChance } = await import('./chance/run.ts')
  const securer = await Securer.start(run)
  let factor = 1
  await runChance(run, async (step, watcher) => {
    const tables = step && dearer(step.tables, factor)
    const attempt = await securer.solve({ formulation: WITH_MARGINS, tables, response: step?.response, watcher })
    if (!step) factor = Math.max(1, securer.pressure / USUAL_PRESSURE)
    run.findings.security = attempt.totals && (await securer.summary())
    return attempt
  })
}

function report(result: RunResult<Findings>): KindReport {
  const security = result.findings.security!
  const own = reportChance(result)
  const [ofMargins, ofOutages] = [evidenceOf(result), securityEvidence(security, loadOf(result))]
  const merged = (key: 'cautions' | 'merits'): string[] => [...(ofMargins?.[key] ?? []), ...ofOutages[key]]
  const unjudged = 'Its margins were not judged on fresh scenarios.'
  const marginsHold = !ofMargins || own.verdict?.level === 'ready'
  const remedy = marginsHold ? (ofOutages.remedy ?? ofMargins?.remedy) : ofMargins.remedy
  const notes = [SCOPE, ...own.comparison.notes]
  return {
    ...own,
    verdict: remedy
      ? verdictOn({
          ...{ cost: result.generationCost!, baselineCost: security.before.cost, ...ofMargins },
          cautions: [...merged('cautions'), ...(ofMargins ? [] : [unjudged])],
          merits: merged('merits'),
          worst: ofOutages.worst ?? ofMargins?.worst,
          remedy,
          onward: { text: 'export it' },
        })
      : noVerdict(unjudged),
    outcome: `${securityOutcome(security, ' before margins')} ${own.outcome}`,
    sentences: [...(own.sentences ?? []), ...securitySentences(security)],
    summary: [...securitySummary(security), ...(own.summary ?? [])],
    comparison: withSecurity({ ...own.comparison, notes }, result),
    tables: [...securityTables(security), ...(own.tables ?? [])],
    frontier: undefined,
  }
}

/** Margins on the intact grid, and emergency limits after each outage at the forecast. */
export const secureChance: StudyKind<Settings, Findings> = {
  spec: {
    name: 'Secure and chance-constrained',
    settings: { ...chance.spec.settings, ...secure.spec.settings },
    rules: [...(chance.spec.rules ?? []), ...secure.spec.rules!],
    entries: (settings) => [...chance.spec.entries!(settings), ...secure.spec.entries!(settings)],
    screening: secure.spec.screening,
    autoMethod: secure.spec.autoMethod,
  },
  check(powerCase, settings) {
    chance.check(powerCase, settings)
    secure.check(powerCase, { ...settings, keep: 'all' })
    if (settings.frontier)
      throw new InputError(
        'The frontier takes no account of outages, so it cannot go with a secure schedule. Turn one of them off.',
      )
  },
  run,
  report,
  json: (findings) => ({
    ...chance.json!({ ...findings, kind: 'chance' }),
    // A run that ends before its margins settle has no schedule.
    security: findings.margins && findings.security && securityJson(findings.security),
  }),
}
