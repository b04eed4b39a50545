import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { call } from './bridge.ts'
import { expect, root, samplePath, test } from './support.ts'

test('the page has no Node, and can neither reach a server nor leave', async ({ tieline }) => {
  const { app, page } = tieline
  let requests = 0
  const server = createServer((_, response) => response.end(String(++requests)))
  await once(server.listen(0, '127.0.0.1').unref(), 'listening')
  const address = `http://127.0.0.1:${server.address().port}/`

  const preferences = await app.evaluate(({ BrowserWindow }) => {
    const [{ webContents }] = BrowserWindow.getAllWindows()
    return { ...webContents.getLastWebPreferences(), spellCheck: webContents.session.isSpellCheckerEnabled() }
  })
  expect(preferences).toMatchObject({
    sandbox: true,
    contextIsolation: true,
    nodeIntegration: false,
    spellCheck: false,
  })
  expect(await page.evaluate(() => [typeof require, typeof process])).toEqual(['undefined', 'undefined'])
  await expect(page.evaluate((url) => fetch(url), address)).rejects.toThrow()
  await expect(app.evaluate(({ net }, url) => net.fetch(url), address)).rejects.toThrow(/BLOCKED/)
  expect(await page.evaluate((url) => window.open(url), address)).toBeNull()
  await page.evaluate((url) => location.assign(url), address)
  await call(page, 'workspace')
  expect([await page.evaluate(() => location.href), app.windows().length, requests]).toEqual(['tieline://app/', 1, 0])
  tieline.errors = tieline.errors.filter((error) => !error.includes(address))
  server.close()
})

test('files come from the menu, the recent list, and a second start of the app', async ({ tieline }) => {
  const title = () => tieline.app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].title)
  const { path: standard } = await call(tieline.page, 'workspace')
  await tieline.answerSaveDialog(join(tieline.folder, 'Winter.tieline'))
  await tieline.menu('new-file')
  await expect.poll(title).toBe('Winter – Tieline')

  const env = { ...process.env, TIELINE_USER_DATA: tieline.userData }
  const second = spawn(process.execPath, [join(root, 'bin/tieline.js'), 'open', samplePath('ieee30.m')], { env })
  expect(await once(second, 'exit')).toEqual([0, null])
  await expect(tieline.page.getByText('ieee30').first()).toBeVisible()

  await tieline.menu(standard)
  await expect.poll(title).toBe('My studies – Tieline')
  await expect(tieline.page.getByText('ieee30')).toHaveCount(0)

  await tieline.stop()
  await tieline.start({ files: [join(tieline.folder, 'Winter.tieline')] })
  await expect(tieline.page.getByText('ieee30').first()).toBeVisible()
})
