export type SolveStatus = 'optimal' | 'infeasible' | 'not-converged' | 'cancelled'
export type Method = 'central' | 'admm' | 'newton'

export interface BusResult {
  id: number
  region: number
  vm: number
  vaDeg: number
  /** $/MWh; `lmp` is the sum of the three parts. */
  lmp: number
  lmpEnergy: number
  lmpLoss: number
  lmpCongestion: number
  /** $/Mvarh. */
  reactivePrice: number
  loadMw: number
  loadMvar: number
  /** The forecast where load is certain. */
  supplyMw: number
  expectedShedMw: number
}

export interface GeneratorResult {
  /** Counts from 1. */
  row: number
  bus: number
  region: number
  pMw: number
  qMvar: number
  costPerHour: number
  /** Recourse model only. */
  reserveUpMw?: number
  reserveDownMw?: number
}

/** Flows are into the branch at each end. */
export interface BranchResult {
  /** Counts from 1. */
  row: number
  from: number
  to: number
  pFromMw: number
  qFromMvar: number
  pToMw: number
  qToMvar: number
  /** Null where the branch has no rating. */
  ratingMva: number | null
  /** The larger end's MVA as a share of the rating. */
  loading: number | null
  tie: boolean
}

export interface DcLineResult {
  row: number
  from: number
  to: number
  /** Drawn at the from end, and delivered at the to end. */
  pFromMw: number
  pToMw: number
  /** Injected into each end's bus. */
  qFromMvar: number
  qToMvar: number
}

/** The equipment in service, in file order. */
export interface OperatingPoint {
  buses: BusResult[]
  generators: GeneratorResult[]
  branches: BranchResult[]
  dcLines: DcLineResult[]
}

export type LimitKind =
  | 'voltage-max'
  | 'voltage-min'
  | 'rating'
  | 'angle-max'
  | 'angle-min'
  | 'p-max'
  | 'p-min'
  | 'q-max'
  | 'q-min'
  | 'capability'
  | 'ramp'
  | 'p-balance'
  | 'q-balance'

export interface Limit {
  kind: LimitKind
  element: 'bus' | 'generator' | 'branch' | 'dcline'
  /** A bus number, or a row counted from 1. */
  id: number
  limit: number
  unit: 'p.u.' | 'MVA' | 'MW' | 'Mvar' | 'deg'
}

/** `shadowPrice` is the saving in $/h for each `unit` by which the limit is eased. */
export interface BindingLimit extends Limit {
  shadowPrice: number
}

/** A limit that must be eased by `amount`. For a balance: power missing at the bus, or in surplus if negative. */
export interface Relaxation extends Limit {
  amount: number
}

export interface TieDisagreement {
  row: number
  from: number
  to: number
  mismatchMw: number
  mismatchMvar: number
}

/** One region in one round. The arrays follow its `RegionLayout`, and are empty for the newton method. */
export interface RegionRound {
  region: number
  seconds: number
  iterations: number
  vm: number[]
  vaDeg: number[]
  multipliers: number[]
  /** Filled in from the region's result when it hands that in; a running region does not disclose them. */
  pMw?: number[]
  qMvar?: number[]
}

export interface RegionLayout {
  region: number
  busCount: number
  /** The buses at both ends of its ties. Charts follow the first few only, so the arrays of a round may be shorter. */
  boundaryBuses: number[]
  multiplierLabels: string[]
  generatorRows: number[]
}

/** One ADMM round or interior-point iteration. */
export interface Round {
  round: number
  seconds: number
  cost: number
  /** ADMM: the largest tie mismatch, MW or Mvar. Otherwise the largest constraint violation, MW. */
  primalResidual: number
  /** Relative to the price level. */
  dualResidual: number
  /** ADMM only. */
  rho?: number
  /** Absent in a central solve. */
  regions?: RegionRound[]
}

export interface Convergence {
  primalTolerance: number
  dualTolerance: number
  regions: RegionLayout[]
  rounds: Round[]
}

/** One kept scenario's operating point in the recourse model. */
export interface RecourseState extends OperatingPoint {
  /** Index into `Reduction.keptIndices`. */
  scenario: number
  probability: number
  shedMw: number
}

/** The outcome of one solve. Unless `status` is `optimal`, its costs are null and its tables empty. */
export interface Solution extends OperatingPoint {
  status: SolveStatus
  /** Why it is not optimal, for the planner. */
  message?: string
  method: Method
  totalCost: number | null
  generationCost: number | null
  expectedShedMw: number | null
  iterations: number
  solveSeconds: number
  tieMismatchMw: number
  bytesExchanged: number
  bindingLimits: BindingLimit[]
  /** Status `infeasible`: what must give, largest first. */
  relaxations: Relaxation[]
  /** ADMM that stalled: the ties furthest from agreement. */
  disagreements: TieDisagreement[]
  convergence: Convergence
  /** Recourse model only. The tables above are then the forecast's state, with the shed expected over all states. */
  reserveCost?: number
  states?: RecourseState[]
}
