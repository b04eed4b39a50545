import assert from 'node:assert/strict'
import { test } from 'node:test'
import { compareRuns } from '../../src-main/cli/reproduction.ts'
import { VERSION } from '../../src-main/service/installation.ts'
import { sample, solved } from '../support/engine.ts'

test('another version’s outages are reproduced if their figures are, whichever of equals it named', async () => {
  const result = await solved(sample('ieee30'), { screening: { at: 'file' } })
  const reproduces = (version, change) => {
    const stored = structuredClone(result)
    change(stored.screening)
    return compareRuns({ summary: { id: 1 }, result: stored, version }, result).reproduced
  }
  const renamed = ({ worstLoadings }) => (worstLoadings[0].outage = 'Its twin')
  assert.equal(reproduces('0.0.1', renamed), true)
  assert.equal(reproduces(VERSION, renamed), false)
  assert.equal(
    reproduces('0.0.1', ({ outages }) => (outages[3].lossesMw += 0.01)),
    false,
  )
})
