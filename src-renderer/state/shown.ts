import { create } from 'zustand'
import type { Study } from '../../src-main/api/contract.ts'
import type { RequestArgs } from '../../src-main/api/requests.ts'
import type { FlowRules, WhatIfFlow } from '../../src-solver/index.ts'
import { api } from './api.ts'
import { shownRunOf, type ShownRun } from './hooks.ts'
import { failureOf } from './notices.ts'
import { FILE_RULES, planState, type OutageChoice, type StateChoice, type StatePlan } from './state-plan.ts'
import { reveal, useApp } from './store.ts'
import { withSupplyApart } from './supply-margins.ts'
import { withoutFlags } from './without-flags.ts'

interface Choices {
  choice: StateChoice
  /** How the file's dispatch is solved. */
  fileRules: FlowRules
}

/** The one state of the network that the diagram and the network's tables show. */
export interface ShownState extends StatePlan {
  /** Where `point` is from a power flow. */
  flow?: WhatIfFlow
  failure?: string
  remedy?: WhatIfFlow['remedy']
  /** A power flow is under way. Meanwhile the figures are still those of the state before. */
  pending: boolean
}

export const useChoices = create<Choices>(() => ({ choice: { kind: 'schedule' }, fileRules: FILE_RULES }))

export const useShown = create<{ state: ShownState | null }>(() => ({ state: null }))

/** For components that are mounted only while a study is open. */
export function useShownState(): ShownState {
  return useShown(({ state }) => state!)
}

export function showState(choice: StateChoice): void {
  useChoices.setState({ choice })
}

/** Opens the diagram on an outage. */
export function showOutage(choice: Omit<OutageChoice, 'kind'>): void {
  showState({ kind: 'outage', ...choice })
  reveal(useShown.getState().state!.lost ?? [])
}

let inputs: unknown[] = []
/** The power flow to ask for next. Keystrokes that come faster than answers leave only their last. */
let wanted: RequestArgs<'powerFlow'> | undefined
let wantedSupply: ShownState['supply'] = 'load'
let asking = false

function follow(): void {
  const app = useApp.getState()
  const { study, view } = app
  if (!study) return void (inputs = [])
  const run = shownRunOf(app)
  const { choice, fileRules } = useChoices.getState()
  const now = [study.powerCase, study.edits, study.settings, run?.result, run?.summary, choice, fileRules]
  if (now.some((input, index) => input !== inputs[index])) {
    const isSameCase = now[0] === inputs[0]
    inputs = now
    replan(study, run, isSameCase ? useShown.getState().state : null)
  }
  if (view === 'diagram' || view === 'network') void ask()
}

function replan(study: Study, run: ShownRun | null, before: ShownState | null): void {
  const plan = planState(study, run, useChoices.getState())
  wanted = plan.whatIf && { studyId: study.id, edits: study.edits, whatIf: plan.whatIf }
  wantedSupply = plan.supply
  const figures = plan.whatIf && before && { ...figuresOf(before), supply: before.supply }
  useShown.setState({ state: { ...plan, ...figures, pending: plan.whatIf !== undefined } })
}

async function ask(): Promise<void> {
  if (asking || !wanted) return
  const asked = wanted
  asking = true
  const answer = await solve(asked, wantedSupply)
  asking = false
  if (asked !== wanted) return ask()
  wanted = undefined
  useShown.setState(({ state }) => ({
    state: { ...state!, supply: wantedSupply, ...figuresOf(answer), pending: false },
  }))
}

type Answer = Pick<ShownState, 'point' | 'violations' | 'flow' | 'failure' | 'remedy'>

function figuresOf({ point, violations, flow, failure, remedy }: Answer): Answer {
  return { point, violations, flow, failure, remedy }
}

async function solve(asked: NonNullable<typeof wanted>, supply: ShownState['supply']): Promise<Answer> {
  try {
    const solved = await api().call('powerFlow', asked)
    const flow = supply === 'scheduled' ? withSupplyApart(solved, asked.whatIf.extraLoads!) : solved
    if (flow.status !== 'converged') return { failure: withoutFlags(flow.message!), remedy: flow.remedy }
    return { flow, point: flow, violations: flow.violations }
  } catch (error) {
    return { failure: failureOf(error).message }
  }
}

useApp.subscribe(({ study, shownRunId }, before) => {
  if (study?.id !== before.study?.id || shownRunId !== before.shownRunId) showState({ kind: 'schedule' })
  else follow()
})
useChoices.subscribe(follow)
