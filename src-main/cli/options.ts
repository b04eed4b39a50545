import { InvalidArgumentError, Option, type Command } from 'commander'
import { MODELS, type RenewableUnit, type StudySettings } from '../../src-solver/index.ts'

/** The flags that decide a run's numbers. Each is undefined unless it was given. Most are the setting of their name. */
export interface SettingsFlags extends Partial<Omit<StudySettings, 'regions' | 'scenarios' | 'outages'>> {
  regions?: number | string
  scenarios?: number | string
  outages?: string
  columns?: string[]
  sampling?: StudySettings['uncertainty']['sampling']
  sigmaArea?: [area: number, sigma: number][]
  sigmaBus?: [bus: number, sigma: number][]
  correlationWithin?: number
  correlationBetween?: number
  renewables?: true
  wind?: UnitFlag[]
  solar?: UnitFlag[]
  /** True unless `--no-evaluate` was given. */
  evaluate: boolean
  fresh?: number
}

type UnitFlag = Omit<RenewableUnit, 'kind'>

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i

const UNIT_FIELDS = new Map([
  ['forecast', 'forecastMw'],
  ['capacity', 'capacityMw'],
  ['sigma', 'sigma'],
])

export function addSettingsOptions(command: Command): void {
  command
    .optionsGroup('Method:')
    .addOption(
      choice('--method <name>', 'auto is ADMM on small grids, newton on large', ['auto', 'central', 'admm', 'newton']),
    )
    .option('--paper', 'ADMM to the letter of the paper (slow)')
    .option('--regions <N|area|file>', "a number of regions, the case's areas, or a bus,region table", countOrWord)
    .option('--max-rounds <N>', 'ADMM gives up after this many rounds (default: 3000)', wholeNumber)
    .option('--dc-lines', "include the case's DC lines")

    .optionsGroup('Scenarios:')
    .option('--scenarios <N|file>', 'how many to sample, or a table; 0 is deterministic (default: 100)', countOrWord)
    .addOption(columnsOption())
    .option('--keep <K|all>', 'how many the reduction keeps (default: 10)', countOrAll)
    .option('--clusters <N>', 'K-means clusters of the reduction (default: 5)', wholeNumber)
    .option('--seed <N>', 'the same seed gives the same result (default: 1)', wholeNumber)
    .addOption(choice('--sampling <name>', 'how to draw them', ['random', 'latin-hypercube']))
    .option('--sigma <share>', "standard deviation of each bus's load (default: 0.1)", share)
    .option('--sigma-area <area=share,...>', 'the same, for chosen areas', sigmaPairs)
    .option('--sigma-bus <bus=share,...>', 'the same, for chosen buses', sigmaPairs)
    .option('--correlation-within <share>', 'between two loads of one area (default: 0)', share)
    .option('--correlation-between <share>', 'between loads of different areas (default: 0)', share)
    .option('--renewables', 'treat as uncertain the units that genfuel or gentype mark as wind or solar')
    .option('--wind <rows>', 'gen rows that are wind farms: 7 or 7,8,forecast=30,capacity=60,sigma=0.2', units)
    .option('--solar <rows>', 'gen rows that are solar farms, written as for --wind', units)

    .optionsGroup('Model:')
    .addOption(
      choice('--model <name>', "the paper's, reserve and redispatch, or each limit held to a risk", [...MODELS]),
    )
    .option('--penalty <$/MWh>', "price of shed load (default: ten times the baseline's average cost)", decimal)
    .option('--risk <share>', 'for chance, how often each limit may be broken (default: 0.05)', share)
    .option('--reserve-price <$/MW>', 'for recourse, an hour (default: a tenth of that average cost)', decimal)

    .optionsGroup('Security:')
    .option('--secure', 'stay within emergency limits after each outage; with --scenarios 0 or --model chance')
    .option('--outages <set|file>', 'branches, generators, all, or a list (default: branches)')
    .option('--emergency <F>', 'the limit after an outage is F × RATE_A (default: RATE_B, or else RATE_A)', decimal)
    .option('--outage-vmin <p.u.>', 'the lowest voltage after an outage, if it is to be limited', decimal)
    .option('--outage-vmax <p.u.>', 'the highest', decimal)
    .option('--overload-price <$/MVA>', 'the most paid an hour to remove one (default: 100 × marginal cost)', decimal)

    .optionsGroup('Evaluation:')
    .option('--no-evaluate', 'skip the comparison with the baseline')
    .option('--fresh <N>', 'fresh scenarios to judge the schedules on; 0 skips it (default: 1000)', wholeNumber)
    .option('--frontier', 'list cost against LOSP, or for chance against risk')
    .option('--target-losp <share>', 'find the cheapest schedule whose LOSP is at most this', share)
}

export function addStudyOptions(command: Command): Command {
  return command
    .option('--study <file>', 'add the run to this study file, which is created if need be')
    .option('--name <text>', "the run's name in that file")
}

export function columnsOption(): Option {
  return new Option(
    '--columns <choice>',
    'what the table\'s columns hold: areas, buses, or "HEADING=gen 7"; may be repeated',
  ).argParser((choice, earlier: string[] = []) => [...earlier, choice])
}

export function wholeNumber(text: string): number {
  const value = decimal(text)
  if (!Number.isInteger(value) || value < 0) throw new InvalidArgumentError('Give a whole number, 0 or more.')
  return value
}

function decimal(text: string): number {
  if (DECIMAL.test(text.trim()) && Number.isFinite(Number(text))) return Number(text)
  throw new InvalidArgumentError(/^\d+,\d+$/.test(text) ? 'Use a decimal point, and no comma.' : 'Give a number.')
}

function share(text: string): number {
  const value = text.endsWith('%') ? NaN : decimal(text)
  if (value >= 0 && value <= 1) return value
  throw new InvalidArgumentError('Give a share from 0 to 1: 0.1 is 10%.')
}

function countOrWord(text: string): number | string {
  if (!text.trim()) throw new InvalidArgumentError('It is empty.')
  return DECIMAL.test(text) ? wholeNumber(text) : text
}

function countOrAll(text: string): number | 'all' {
  if (text === 'all') return text
  if (!DECIMAL.test(text)) throw new InvalidArgumentError('Give a whole number, or "all".')
  return wholeNumber(text)
}

/** The first choice is the default. */
function choice(flags: string, description: string, choices: string[]): Option {
  return new Option(flags, `${description}; default: ${choices[0]}`).choices(choices)
}

function sigmaPairs(text: string, earlier: [number, number][] = []): [number, number][] {
  const pairs = text.split(',').map((pair): [number, number] => {
    const parts = pair.split('=')
    if (parts.length !== 2) throw new InvalidArgumentError('Write it like 3=0.2,4=0.05.')
    return [wholeNumber(parts[0]), share(parts[1])]
  })
  return [...earlier, ...pairs]
}

/** Rows, then the figures that hold for each of them. */
function units(text: string, earlier: UnitFlag[] = []): UnitFlag[] {
  const parts = text.split(',').map((part) => part.split('='))
  const rows = parts.filter((part) => part.length === 1).map(([row]) => wholeNumber(row))
  const figures = parts
    .filter((part) => part.length > 1)
    .map(([name, ...value]) => {
      const field = UNIT_FIELDS.get(name.trim())
      if (!field) throw new InvalidArgumentError(`"${name}" is not forecast, capacity or sigma.`)
      return [field, (field === 'sigma' ? share : decimal)(value.join('='))]
    })
  if (!rows.length) throw new InvalidArgumentError('Name a row of the gen table first.')
  return [...earlier, ...rows.map((row) => ({ row, ...Object.fromEntries(figures) }))]
}
