import type { Nlp } from './problem.ts'

/**
 * Holds a problem to what `Jacobian` promises. The elimination multiplies neighbouring entries only, so any other order
 * would give wrong Newton steps in silence.
 */
export function checkStructure({ arena, jacobian, hessian, rowSlot, variableSlot }: Nlp): void {
  const { kernel } = arena
  const { kept, condensed, leaf } = jacobian
  const { strips } = condensed
  const refuse = (found: number, fault: string): void => {
    if (found >= 0) throw new Error(fault.replace('#', `${found}`))
  }
  const [seenRows, seenLeaves] = [rowSlot, variableSlot].map(({ length }) => arena.integers(Math.ceil(length / 4)))
  const apart = 'The entries of condensed row # are not adjacent'
  refuse(kernel.findScattered(condensed.rows.length, condensed.rows, seenRows, true), apart)
  refuse(kernel.findScattered(strips.rows.length, strips.rows, seenRows, false), apart)
  refuse(
    kernel.findScattered(leaf.rows.length, leaf.columns, seenLeaves, true),
    'The entries of leaf # are not adjacent',
  )
  refuse(
    kernel.findSharedLeaf(leaf.rows.length, leaf.rows, leaf.columns, rowSlot),
    'Leaf # is in a condensed row and in another',
  )
  const { rows } = kept.blocks
  refuse(kernel.findUnpaired(rows.length, rows, rowSlot), 'Row # and the next are not a pair of one node')
  for (const list of [
    kept.blocks.columns,
    strips.columns,
    strips.farColumns,
    hessian.blocks.rows,
    hessian.blocks.columns,
  ])
    refuse(kernel.findUnpaired(list.length, list, variableSlot), 'Variable # and the next are not a pair of one node')
}
