import type { Branch } from './network.ts'

export interface Voltages {
  voltagePu: ArrayLike<number>
  angleRad: ArrayLike<number>
}

/** Power into the branch at each end, per unit. */
export interface BranchFlow {
  pFrom: number
  qFrom: number
  pTo: number
  qTo: number
}

export function branchFlow(branch: Branch, { voltagePu, angleRad }: Voltages): BranchFlow {
  const from = voltagePu[branch.from]
  const to = voltagePu[branch.to]
  const difference = angleRad[branch.from] - angleRad[branch.to]
  const cos = from * to * Math.cos(difference)
  const sin = from * to * Math.sin(difference)
  return {
    pFrom: branch.gff * from * from + branch.gft * cos + branch.bft * sin,
    qFrom: -branch.bff * from * from + branch.gft * sin - branch.bft * cos,
    pTo: branch.gtt * to * to + branch.gtf * cos - branch.btf * sin,
    qTo: -branch.btt * to * to - branch.gtf * sin - branch.btf * cos,
  }
}

/** As the kernel reads them, in pairs for the from and the to end: the self g and b, then the mutual g and b. */
export function writeAdmittances(branch: Branch, target: Float64Array, at: number): void {
  target[at] = branch.gff
  target[at + 1] = branch.gtt
  target[at + 2] = branch.bff
  target[at + 3] = branch.btt
  target[at + 4] = branch.gft
  target[at + 5] = branch.gtf
  target[at + 6] = branch.bft
  target[at + 7] = branch.btf
}
