import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { test } from 'node:test'

// With mounts of its own a process can make small disks, and without this capability even root obeys permissions.
const CONFINE = [
  ...(process.getuid?.() === 0 ? [] : ['--map-root-user']),
  ...['--mount', 'setpriv', '--bounding-set=-dac_override', '--inh-caps=-dac_override'],
]
const canConfine = spawnSync('unshare', [...CONFINE, 'true']).status === 0
const skip = canConfine || process.env.CI ? false : 'needs Linux mount namespaces'

test('a full disk and a read-only folder lose nothing', { skip }, () => {
  const { NODE_TEST_CONTEXT: _, ...env } = process.env
  const program = [process.execPath, '--test-reporter=tap', join(import.meta.dirname, 'disk-faults.confined.ts')]
  const { status, stdout, stderr } = spawnSync('unshare', [...CONFINE, ...program], { env, encoding: 'utf8' })
  assert.equal(status, 0, stdout + stderr)
  assert.match(stdout, /# pass [1-9]/)
})
