import assert from 'node:assert/strict'
import { test } from 'node:test'
import { NlpBuilder } from '../../src-solver/nlp/builder.ts'

function parts() {
  const builder = new NlpBuilder()
  const [node, other] = [builder.node(), builder.node()]
  const [x, y] = [0, 1].map(() => builder.variable(node, 0, 1, 0))
  const kept = [builder.row(other, 0), builder.row(other, 0)]
  const condensed = [builder.inequality(0, 1).row, builder.inequality(0, 1).row]
  return { builder, x, y, kept, condensed }
}

test('the builder refuses a condensed row whose entries are apart', () => {
  const { builder, x, y, condensed } = parts()
  builder.linear(condensed[0], x, 1)
  builder.linear(condensed[1], x, 1)
  builder.linear(condensed[0], y, 1)
  assert.throws(() => builder.finish(), /condensed row 2 are not adjacent/)
})

test('the builder refuses a leaf whose entries are apart', () => {
  const { builder, kept } = parts()
  const leaf = builder.leaf(kept[0], 1, 0, 1)
  builder.leaf(kept[0], 1, 0, 1)
  builder.linear(kept[1], leaf, 1)
  assert.throws(() => builder.finish(), /leaf 4 are not adjacent/)
})

test('a leaf may be in several kept rows, but in a condensed row it has no other', () => {
  const { builder, kept, condensed } = parts()
  builder.linear(kept[1], builder.leaf(kept[0], 1, 0, 1), 1)
  assert.equal(builder.finish().jacobian.leaf.rows.length, 4)
  builder.linear(kept[0], builder.leaf(condensed[0], 1, 0, 1), 1)
  assert.throws(() => builder.finish(), /Leaf 5 is in a condensed row/)
})

test('the builder refuses a strip whose row has other entries, or whose variables are no pair', () => {
  const withStrip = (change) => {
    const { builder, x, y, condensed } = parts()
    const { strips } = builder
    const strip = strips.append()
    strips.at.rows[strip] = condensed[0]
    strips.at.columns[strip] = strips.at.farColumns[strip] = x
    change({ builder, y, strips, row: condensed[0] })
    return () => builder.finish()
  }
  assert.doesNotThrow(withStrip(() => {}))
  assert.throws(
    withStrip(({ builder, row, y }) => builder.linear(row, y, 1)),
    /condensed row 2/,
  )
  assert.throws(
    withStrip(({ strips, y }) => (strips.at.farColumns[0] = y)),
    /Variable 1 and the next/,
  )
})
