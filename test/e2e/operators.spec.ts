import { execFileSync, spawn } from 'node:child_process'
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { NatsServer, needsNats, PASSWORDS } from '../broker/nats-server.ts'
import { scratchFolder } from '../support/scratch.ts'
import { drop, expect, root, test } from './support.ts'
import { button, card, expectAccessible } from './workbench-support.ts'

const launcher = join(root, 'bin/tieline.js')
const split = (folder) =>
  execFileSync(process.execPath, [launcher, 'split', 'ieee14', '--regions', '2', '--out', folder])

test.skip(Boolean(needsNats.skip), 'needs nats-server')

test('the app coordinates region programs over NATS, and stores no credentials', async ({ tieline }, testInfo) => {
  const { page, folder, userData } = tieline
  split(folder)
  const server = await NatsServer.example(folder)
  const programs = []
  const serve = (region) => {
    const user = `region-${region}`
    const access = { NATS_URL: server.url, NATS_USER: user, NATS_PASSWORD: PASSWORDS[user], NATS_CA: 'server.pem' }
    const options = { cwd: folder, env: { ...process.env, ...access }, stdio: 'ignore' as const }
    programs.push(spawn(process.execPath, [launcher, 'region', `${user}.m`, '--out', `${user}.xlsx`], options))
  }
  const choose = async (label, name) => {
    const chooser = page.waitForEvent('filechooser')
    await page.getByRole('button', { name: new RegExp(`^${label}:`) }).click()
    await (await chooser).setFiles(join(folder, name))
  }
  try {
    serve(1)
    await tieline.drop(join(folder, 'coordinator.m'))
    await expect(page.getByRole('heading', { level: 1 })).toHaveText('Operators of ieee14')
    await page.getByLabel('Address').fill(server.url)
    await page.getByLabel('User', { exact: true }).fill('coordinator')
    await choose('TLS authority', 'server.pem')
    writeFileSync(join(folder, 'wrong.txt'), 'wrong')
    await choose('Password file', 'wrong.txt')
    await button(page, 'Connect').click()
    await expect(page.getByText('refused the credentials')).toBeVisible()
    writeFileSync(join(folder, 'password.txt'), PASSWORDS.coordinator)
    await choose('Password file', 'password.txt')
    await button(page, 'Connect').click()
    const presences = card(page, 'Who is connected').getByRole('definition')
    await expect(presences).toHaveText(['Connected', 'Not connected'], { timeout: 60_000 })

    await button(page, 'Run').click()
    await expect(page.getByText('Waiting for the regions')).toBeVisible()
    await expect(page.getByText('refused the credentials')).toHaveCount(0)
    serve(2)
    const showsLiveCharts = () => /Cancel[^]*Residuals/.test(document.querySelector('main').innerText)
    await page.waitForFunction(showsLiveCharts, undefined, { timeout: 90_000 })
    const totals = card(page, 'Totals')
    await expect(totals).toContainText(/baseline's generation cost \(\$\/h\)8,08[12]\.\d\d/, { timeout: 90_000 })
    await expect(presences).toHaveText(['Connected', 'Connected'])
    await expect(totals).toContainText('LOSP')
    await expect(page.getByRole('group', { name: 'Verdict' })).toContainText(/Ready|Caution|Unusable/)
    await expect(page.getByRole('group', { name: 'Verdict' }).getByRole('button')).toHaveCount(0)
    await expect(card(page, 'Unavailable')).toContainText('Dispatch and prices')
    await expect(card(page, 'Residuals')).toBeVisible()
    await expect(card(page, 'Generator P')).toHaveCount(0)
    expect(existsSync(join(folder, 'region-2.xlsx'))).toBe(true)
    await page.screenshot({ path: testInfo.outputPath('operators.png') })
    await expectAccessible(page)

    await tieline.answerSaveDialog(join(folder, 'totals.xlsx'))
    await tieline.menu('export-workbook')
    await expect.poll(() => existsSync(join(folder, 'totals.xlsx'))).toBe(true)
    await tieline.stop()
    const stored = readdirSync(userData, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile())
    expect(stored.some(({ name }) => name.endsWith('.tieline'))).toBe(true)
    const holdsPassword = ({ parentPath, name }) => readFileSync(join(parentPath, name)).includes(PASSWORDS.coordinator)
    expect(stored.filter(holdsPassword)).toEqual([])
  } finally {
    for (const program of programs) program.kill()
    await server.kill()
  }
})

test('a browser page coordinates the chance model by newton, from a file in UTF-16', async ({
  browserPage: page,
}, testInfo) => {
  const folder = scratchFolder()
  split(folder)
  const file = join(folder, 'coordinator.m')
  writeFileSync(file, `\uFEFF${readFileSync(file, 'utf8')}`, 'utf16le')
  const server = await NatsServer.open(folder)
  const programs = [1, 2].map((region) =>
    spawn(process.execPath, [launcher, 'region', `region-${region}.m`, '--nats', server.url], {
      cwd: folder,
      stdio: 'ignore',
    }),
  )
  try {
    await expect(button(page, 'Choose a file…')).toBeVisible()
    await drop(page, file)
    await page.getByLabel('Address').fill(server.url)
    await button(page, 'Connect').click()
    await page.getByLabel('Method').selectOption('newton')
    await page.getByLabel('Model').selectOption('chance')
    await button(page, 'Run').click()
    const totals = card(page, 'Totals')
    await expect(totals).toContainText(/baseline's generation cost \(\$\/h\)8,081\.5\d/, { timeout: 90_000 })
    await expect(card(page, 'Outcome')).toContainText(/Distributed interior point.*Ready/)
    await expect(card(page, 'Reserve by region')).toBeVisible()
    const stale = page.getByText('Stale results.')
    await expect(stale).toHaveCount(0)
    await page.getByLabel('Method').selectOption('admm')
    await expect(stale).toBeVisible()
    await page.screenshot({ path: testInfo.outputPath('operators.png') })
    await button(page, 'Export').click()
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('menuitem', { name: 'Workbook' }).click(),
    ])
    expect(download.suggestedFilename()).toBe('ieee14.xlsx')

    await button(page, 'Name this run').click()
    await page.getByLabel('Name', { exact: true }).fill('Winter peak')
    await button(page, 'Save').click()
    await button(page, 'Close and disconnect').click()
    await page.getByRole('button', { name: /^Operators of ieee14 1 run/ }).click()
    await expect(page.getByLabel('Run shown')).toHaveText('Winter peak · Optimal')
    await expect(totals).toContainText('8,081.5')
    await page.screenshot({ path: testInfo.outputPath('stored.png') })
  } finally {
    for (const program of programs) program.kill()
    await server.kill()
  }
})
