import type { CaseEdit } from '../../src-solver/network/edit-types.ts'
import { formatQuantity } from '../../src-solver/report/format.ts'
import { describeCost } from './cost-curve.ts'

export function describeEdit(edit: CaseEdit): string {
  switch (edit.kind) {
    case 'load':
      return `Bus ${edit.bus} load ${formatQuantity(edit.loadMw, 'MW')}, ${formatQuantity(edit.loadMvar, 'Mvar')}`
    case 'scale-load':
      return `All load × ${edit.factor}`
    case 'rating':
      return `Branch ${edit.row} ${edit.ratingMva ? `rated ${formatQuantity(edit.ratingMva, 'MVA')}` : 'unrated'}`
    case 'branch-status':
      return `Branch ${edit.row} ${edit.inService ? 'in' : 'out of'} service`
    case 'generator-status':
      return `Generator ${edit.row} ${edit.inService ? 'in' : 'out of'} service`
    case 'cost':
      return `Generator ${edit.row} cost ${describeCost(edit)}`
  }
}
