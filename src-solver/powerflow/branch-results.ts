import { branchFlow, type Voltages } from '../network/branch-flow.ts'
import { asInFile, type Network } from '../network/network.ts'
import type { BranchResult } from '../network/operating-point.ts'

/** `regionOf` is by bus; without it no branch is a tie. */
export function branchResults(network: Network, voltages: Voltages, regionOf?: ArrayLike<number>): BranchResult[] {
  const { baseMva, buses } = network
  return network.branches.map((branch) => {
    const { pFrom, qFrom, pTo, qTo } = branchFlow(branch, voltages)
    const rated = branch.rating < Infinity
    return {
      row: branch.row,
      from: buses[branch.from].id,
      to: buses[branch.to].id,
      pFromMw: pFrom * baseMva,
      qFromMvar: qFrom * baseMva,
      pToMw: pTo * baseMva,
      qToMvar: qTo * baseMva,
      ratingMva: rated ? asInFile(branch.rating * baseMva) : null,
      loading: rated ? Math.sqrt(Math.max(pFrom * pFrom + qFrom * qFrom, pTo * pTo + qTo * qTo)) / branch.rating : null,
      tie: regionOf?.[branch.from] !== regionOf?.[branch.to],
    }
  })
}
