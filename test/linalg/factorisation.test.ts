import { EigenvalueDecomposition, Matrix, solve } from 'ml-matrix'
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { BlockLdl } from '../../src-solver/linalg/block-ldl.ts'
import { BlockLu, LANES, slotOf } from '../../src-solver/linalg/block-lu.ts'
import { componentsOf, graphOf } from '../../src-solver/linalg/graph.ts'
import { analyse, TIER } from '../../src-solver/linalg/symbolic.ts'
import { assertClose, seededRandom } from '../support/numbers.ts'

/** A random sparse block matrix, dense for the reference, with the list of its entries. */
function randomSystem(seed, width) {
  const random = seededRandom(seed)
  const size = 1 + Math.floor(random() * 14)
  const ends = Array.from({ length: 4 * size }, () => Math.floor(random() * size))
  const joined = (a, b) => a === b || ends.some((node, e) => node === a && ends[e ^ 1] === b)
  const entries = []
  for (let i = 0; i < width * size; i++) {
    for (let j = 0; j < width * size; j++) {
      if (joined(Math.floor(i / width), Math.floor(j / width))) entries.push([i, j, random() - 0.5])
    }
  }
  const rhs = Array.from({ length: width * size }, random)
  return { size, graph: graphOf(size, ends), entries, rhs, dense: Matrix.zeros(width * size, width * size) }
}

function loadSymmetric({ graph, entries, rhs, dense }, tiers, zeroDiagonal) {
  const ldl = new BlockLdl(analyse(graph, { tiers }))
  for (const [i, j, value] of entries) {
    if (j > i || (i === j && zeroDiagonal)) continue
    dense.set(i, j, value).set(j, i, value)
    ldl.values[ldl.address(ldl.laneOf(i), ldl.laneOf(j))] = value
  }
  rhs.forEach((value, i) => (ldl.vector[ldl.laneOf(i)] = value))
  return ldl
}

test('LDLᵀ solves indefinite systems and counts their negative eigenvalues, zero diagonals included', () => {
  for (let seed = 1; seed <= 40; seed++) {
    const system = randomSystem(seed, 4)
    const ldl = loadSymmetric(system, undefined, seed % 2 === 0)
    const negative = new EigenvalueDecomposition(system.dense).realEigenvalues.filter((value) => value < 0).length
    assert.deepEqual(ldl.factor(), { negative, singular: false })
    ldl.forward()
    ldl.backward()
    const expected = solve(system.dense, Matrix.columnVector(system.rhs)).to1DArray()
    expected.forEach((value, i) => assertClose(ldl.vector[ldl.laneOf(i)], value, 1e-6 * (1 + Math.abs(value))))
  }
})

test('LDLᵀ stops before the boundary and leaves the Schur complement', () => {
  for (let seed = 1; seed <= 20; seed++) {
    const system = randomSystem(seed, 4)
    if (system.size < 4) continue
    const tiers = Array.from({ length: system.size }, (_, node) => (node < 3 ? TIER.boundary : node % 2))
    const ldl = loadSymmetric(system, tiers, false)
    ldl.factor()
    const last = 4 * system.size - 1
    const coupling = system.dense.subMatrix(12, last, 0, 11)
    const through = coupling.transpose().mmul(solve(system.dense.subMatrix(12, last, 12, last), coupling))
    const expected = system.dense.subMatrix(0, 11, 0, 11).sub(through)
    const found = Matrix.zeros(12, 12)
    const { rows, columns } = ldl.schurPattern()
    ldl
      .schurValues()
      .forEach((value, k) => found.set(4 * rows[k >> 4] + (k & 3), 4 * columns[k >> 4] + ((k >> 2) & 3), value))
    for (let i = 0; i < 12; i++) for (let j = 0; j <= i; j++) assertClose(found.get(i, j), expected.get(i, j), 1e-6)
  }
})

test('LDLᵀ reports a singular matrix', () => {
  assert.equal(new BlockLdl(analyse(graphOf(2, [0, 1]))).factor().singular, true)
})

test('LU solves unsymmetric systems', () => {
  for (let seed = 1; seed <= 40; seed++) {
    const { graph, entries, rhs, dense } = randomSystem(seed, 2)
    const lu = new BlockLu(analyse(graph))
    const at = (i) => lu.pattern.positionOf[i >> 1]
    for (const [i, j, value] of entries) {
      dense.set(i, j, value)
      lu.values[lu.address(at(i), at(j)) + 2 * (j & 1) + (i & 1)] = value
    }
    const slot = (i, lane) => slotOf(at(i), lane) + LANES * (i & 1)
    rhs.forEach((value, i) => {
      for (let lane = 0; lane < LANES; lane++) lu.vector[slot(i, lane)] = (lane + 1) * value
      lu.adjoint[2 * at(i) + (i & 1)] = value
    })
    assert.equal(lu.factor().singular, false)
    lu.solve()
    const expected = solve(dense, Matrix.columnVector(rhs)).to1DArray()
    const assertSolves = (found, value) => assertClose(found, value, 1e-6 * (1 + Math.abs(value)))
    for (let lane = 0; lane < LANES; lane++) {
      expected.forEach((value, i) => assertSolves(lu.vector[slot(i, lane)] / (lane + 1), value))
    }
    lu.solveTransposed()
    const transposed = solve(dense.transpose(), Matrix.columnVector(rhs)).to1DArray()
    transposed.forEach((value, i) => assertSolves(lu.adjoint[2 * at(i) + (i & 1)], value))
  }
})

test('a tree is ordered without fill', () => {
  const random = seededRandom(5)
  const ends = Array.from({ length: 199 }, (_, i) => [i + 1, Math.floor(random() * (i + 1))]).flat()
  assert.equal(analyse(graphOf(200, ends)).rows.length, 200 + 199)
})

test('components are named by their lowest node', () => {
  assert.deepEqual([...componentsOf(5, [3, 1, 4, 0, 1, 3])], [0, 1, 2, 1, 0])
})
