import type { Network } from '../network/network.ts'
import type { NlpBuilder } from '../nlp/builder.ts'
import type { Segments } from './segments.ts'

/** What every part of a model is built with. */
export interface ModelContext {
  builder: NlpBuilder
  network: Network
  /** All piecewise costs so far, for the solve to refine. */
  segments: Segments[]
}
