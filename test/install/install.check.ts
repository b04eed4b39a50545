// Installs Tieline as a user would, so it needs the npm registry and takes minutes: `npm run test:install`.
import assert from 'node:assert/strict'
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { text } from 'node:stream/consumers'
import { test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { announced, announcedUrl } from '../support/processes.ts'
import { scratchFolder } from '../support/scratch.ts'

const root = join(import.meta.dirname, '../..')

// The machine's own Node and npm settings, not those that an npm script hands down; and no display.
const HANDED_DOWN =
  /^(npm_(package|lifecycle|command|execpath|node|config_(local_prefix|allow))|NODE(_TEST.*)?$)|DISPLAY$/
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !HANDED_DOWN.test(name))),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
  BROWSER: 'none',
}
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' })

const SOURCES = {
  'npm pack'() {
    const folder = scratchFolder()
    run(root, 'npm', 'pack', '--pack-destination', folder)
    return join(folder, readdirSync(folder)[0])
  },
  'a git URL': () => `git+${pathToFileURL(root)}#${run(root, 'git', 'rev-parse', 'HEAD').trim()}`,
}

for (const [name, source] of Object.entries(SOURCES)) {
  test(`installed from ${name}, started by Node ${run(root, 'node', '--version').trim()}`, async (t) => {
    const folder = scratchFolder()
    writeFileSync(join(folder, 'package.json'), '{}')
    run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', source())
    const tieline = join(folder, 'node_modules/.bin/tieline')

    await t.test('solve saves a study and a workbook', () => {
      const sample = 'node_modules/tieline/resources/samples/ieee14.m'
      const output = run(folder, tieline, 'solve', sample, '--json', '--study', 'plan.tieline', '--out', 'plan.xlsx')
      const { status, evaluation } = JSON.parse(output)
      assert.equal(status, 'optimal')
      assert.ok(Math.abs(evaluation.baseline.generationCost - 8081.53) < 0.01)
      assert.equal(readFileSync(join(folder, 'plan.xlsx')).toString('latin1', 0, 2), 'PK')
      assert.match(run(folder, tieline, 'runs', 'plan.tieline'), /optimal/i)
    })

    await t.test('a signal to the launcher reaches the program, and a kill takes it along', async () => {
      const sample = 'node_modules/tieline/resources/samples/ieee30.m'
      for (const [signal, ending] of [
        ['SIGINT', [1, null]],
        ['SIGKILL', [null, 'SIGKILL']],
      ]) {
        const app = spawn(tieline, ['solve', sample, '--paper', '--json'], { cwd: folder, env })
        // The output ends only when every process that shares it has.
        const [output, closed] = [text(app.stdout), once(app, 'close')]
        await announced(app, /ADMM/)
        app.kill(signal)
        assert.deepEqual(await closed, ending)
        assert.equal(JSON.parse(await output).status, 'cancelled')
      }
    })

    await t.test('tieline alone opens the interface', async () => {
      const app = spawn(tieline, { cwd: folder, env: { ...env, TIELINE_USER_DATA: join(folder, 'user-data') } })
      const exited = once(app, 'exit')
      try {
        const { url, output } = await announcedUrl(app)
        assert.match(output, /^There is no display, so .*\n$/)
        const [, script] = /<script[^>]* src="([^"]+)"/.exec(await (await fetch(url)).text())
        assert.equal((await fetch(new URL(script, url))).status, 200)
      } finally {
        app.kill()
      }
      assert.deepEqual(await exited, [0, null])
    })
  })
}
