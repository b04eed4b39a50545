// Node 20 has no fused multiplication, and gets the kernel's other build. Each test file has a process of its own.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { runPowerFlow } from '../../src-solver/powerflow/run-power-flow.ts'
import { CENTRAL, sample, solved } from '../support/engine.ts'
import { assertClose } from '../support/numbers.ts'

test('the kernel without relaxed SIMD finds the optimum and the power flow', async (t) => {
  const compile = t.mock.method(WebAssembly, 'Module')
  compile.mock.mockImplementationOnce(function () {
    throw new WebAssembly.CompileError('invalid simd opcode')
  })
  assertClose((await solved(sample('ieee30'), CENTRAL)).totalCost, 576.89, 0.01)
  const [fused, plain, ...others] = compile.mock.calls.map((call) => call.arguments[0])
  assert.notDeepEqual(plain, fused)
  assert.deepEqual(others, [])
  // MATPOWER's losses on the 14-bus case.
  assertClose(runPowerFlow(sample('ieee14'), { dcLines: false }).lossesMw, 13.393, 0.001)
})
