import type { z } from 'zod'
import type { PowerCase } from '../../network/case.ts'
import type { Method } from '../../runtime/solution.ts'
import type { ComparisonTable } from './comparison.ts'
import type { Comparison, RunResult } from './result.ts'
import type { Run } from './run.ts'
import type { ScreeningSettings } from './screening.ts'
import type { CommonSettings, Rule } from './settings.ts'
import type { Entry, ReportTable } from './table.ts'
import type { Judged, Verdict } from './verdict.ts'

/** A kind of study, or a model. Each has a folder, and a row in kinds.ts. */
export interface StudyKind<Settings extends CommonSettings, Findings> {
  spec: {
    /** For the planner. */
    name: string
    /** Its own settings, which stand beside the common ones. */
    settings: z.ZodRawShape
    rules?: Rule<Settings>[]
    /** On how it is asked for, so these hold whichever kind is run. */
    askingRules?: Rule<Settings>[]
    /** Those settings, in words. */
    entries?(settings: Settings): Entry[]
    /** How many copies of the network it solves; by default one. */
    stateCount?(settings: Settings): number
    /** What the method `auto` stands for, where the usual choice by size does not suit it. */
    autoMethod?(settings: Settings, powerCase: PowerCase): Method | undefined
    /** The outages that its schedule is screened for, where the run's settings ask for no others. */
    screening?(settings: Settings): ScreeningSettings | undefined
    acrossOperators?: true
  }
  /** Refuses, before any work, a study that cannot be run. */
  check(powerCase: PowerCase, settings: Settings): void
  /** Has `run` find the schedule, and fills in `run.findings`. Every command loads the kinds, so it imports large libraries only when it is called. */
  run(run: Run<Settings, Findings>): Promise<void>
  /** Of a run that found its schedule. */
  report(result: RunResult<Findings>): KindReport
  /** Its fields of the public JSON. */
  json?(findings: Findings): object
}

/** Tables and sentences, which the terminal, the workbook and the views show without knowing the kind. */
export interface KindReport {
  /** Where the schedule was judged. */
  verdict?: Verdict
  /** One sentence. */
  outcome: string
  /** Further findings, a sentence each. */
  sentences?: string[]
  /** The prices that it used, besides the penalty. */
  prices?: Entry[]
  /** Its figures for the workbook's summary. */
  summary?: Entry[]
  comparison: ComparisonTable
  tables?: ReportTable[]
  judged?: Judged
  /** Slack power above schedule in each scenario, NaN where the flow diverged. */
  extraSlackMw?: { study?: Comparison<Float64Array>; fresh?: Comparison<Float64Array> }
  frontier?: Frontier
}

/** Cost against a probability. Without points, it tells the views that one can be swept. */
export interface Frontier {
  /** What the probability is called, and the setting that asks for the cheapest schedule within one. */
  measure: string
  setting: string
  /** The values that the setting takes, where they are not all between 0 and 1. */
  range?: { min: number; max: number }
  target?: number
  points: FrontierMark[]
  schedules?: Comparison<FrontierMark>
}

export interface FrontierMark {
  name: string
  generationCost: number
  probability: number
  /** None where the probability was set, not sampled. */
  interval?: [number, number]
}
