/** The study's own unreduced scenarios, or a fresh set that the seed and `stream` decide. */
export type ScenarioChoice = 'study' | { count: number; stream: number }

/** The fresh scenarios of the out-of-sample figures. No search uses them. */
export const outOfSample = (count: number): ScenarioChoice => ({ count, stream: 0 })
