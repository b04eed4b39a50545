// The README's commands in a lone clone of the last commit. It needs the npm registry: `npm run test:install`.
import assert from 'node:assert/strict'
import { globSync, rmSync, truncateSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { scratchFolder } from '../support/scratch.ts'
import { assertServesPage, newMachine, root, thisMachine } from './new-machine.ts'

for (const npmVersion of [10, 11]) {
  test(`a clone, with only Node and npm ${npmVersion} on the PATH`, async (t) => {
    const machine = await newMachine(npmVersion)
    const folder = join(scratchFolder(), 'my clone')
    await thisMachine.run(root, 'git', 'clone', '--quiet', '.', folder)
    await machine.run(folder, 'npm', 'ci', '--no-audit', '--no-fund', '--prefer-offline')

    await t.test('npm start', () => assertServesPage(machine, folder, 'npm', 'start'))
    await t.test('npx tieline', async () => {
      assert.equal(
        JSON.parse(await machine.run(folder, 'npx', 'tieline', 'solve', 'ieee14', '--json')).status,
        'optimal',
      )
      assert.equal(await thisMachine.run(folder, 'git', 'status', '--porcelain'), '')
    })
    await t.test('the command gives the same with its cached code, with damaged code and with none', async () => {
      // This case needs the HDF5 library, which is compiled while V8 is tuned for a run.
      const words = [join(root, 'test/fixtures/formats/ring-v73.mat'), '--scenarios', '0', '--json']
      const solve = async () => {
        const { status, buses } = JSON.parse(await machine.run(folder, 'node', 'bin/tieline.js', 'solve', ...words))
        return { status, buses }
      }
      const cache = join(folder, 'out/code-cache')
      const files = globSync(join(cache, '*/*.js'))
      assert.ok(files.length > 0)
      const cached = await solve()
      assert.equal(cached.status, 'optimal')
      for (const file of files) truncateSync(file, 100)
      assert.deepEqual(await solve(), cached)
      rmSync(cache, { recursive: true })
      assert.deepEqual(await solve(), cached)
    })
    // Once is enough: the tests run under the Node that the install brings, whichever npm starts them.
    if (npmVersion === 10) {
      await t.test('npm test', async () => assert.match(await machine.run(folder, 'npm', 'test'), /pass [1-9]/))
    }
  })
}
