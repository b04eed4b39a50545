import { execFileSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { unzipSync } from 'fflate'
import { CON, raw } from '../psse/support.ts'
import { expect, test } from './support.ts'
import {
  button,
  card,
  choose,
  enter,
  expectAccessible,
  grid,
  openSample,
  openView,
  run,
  runEnded,
} from './workbench-support.ts'

test("outages are screened at the file's dispatch and at a schedule, shown, compared and kept", async ({ tieline }) => {
  const { page } = tieline
  await openSample(page, 'IEEE 30-bus')
  await openView(page, 'Outages')
  await button(page, 'Screen outages').click()
  await runEnded(page, 1)
  await expect(card(page, "Outages at the file's dispatch")).toContainText('Of 41 outages')
  await expectAccessible(page)

  await page.getByText(/^By overloaded branch/).click()
  await expect(grid(page, /^Outages that strain branch \d+/)).toBeVisible()
  await grid(page, 'Overloads after outages').getByRole('row').nth(1).dblclick()
  const state = page.getByRole('region', { name: 'State shown' })
  await expect(state).toContainText(/Outage of Branch \d+, at the file's dispatch/)
  await expect(state).toContainText(/limits? broken/)
  await expect(page.getByText('Lost in this outage')).toBeVisible()

  await run(page, 2)
  await openView(page, 'Outages')
  await enter(page, 'Emergency limit', 1.1)
  await button(page, 'Screen outages').click()
  await runEnded(page, 3)
  await expect(card(page, 'Outages at the schedule of Run 2').getByRole('group', { name: 'Verdict' })).toContainText(
    /after \d+ of 41 outages/,
  )
  const said = await card(page, 'Outages at the schedule of Run 2').innerText()
  expect(said.match(/worst violation|largest overload|intact grid already/g)).toEqual([
    'intact grid already',
    'worst violation',
    'largest overload',
  ])
  await expect(page.getByText('Stale results.')).toBeHidden()
  await button(page, 'Worst loading on the diagram').click()
  await expect(page.getByRole('combobox', { name: /^Colour/ })).toHaveValue('outages')

  await openView(page, 'Compare')
  await choose(page, 'Run A', "Run 1 · Outages at the file's dispatch")
  await expect(grid(page, 'Outages, largest difference first')).toHaveAttribute('aria-rowcount', '42')

  const archive = join(tieline.folder, 'outages.zip')
  await tieline.answerSaveDialog(archive)
  await button(page, 'Export').click()
  await page.getByRole('menuitem', { name: /CSV tables/ }).click()
  await expect(() =>
    expect(Object.keys(unzipSync(readFileSync(archive))).join()).toMatch(/overloads.after.outages/i),
  ).toPass()

  const list = join(tieline.folder, 'list.csv')
  writeFileSync(list, 'label,branch\nCorridor,1\nCorridor,5\nTypo,99\n')
  await openView(page, 'Outages')
  const chooser = page.waitForEvent('filechooser')
  await page
    .getByRole('group', { name: 'Outages to screen' })
    .getByRole('combobox', { name: 'Outages' })
    .selectOption({ label: 'From a file…' })
  await (await chooser).setFiles(list)
  await expect(page.getByText('1 outage, and 1 that cannot be run')).toBeVisible()
  await button(page, 'Screen outages').click()
  await runEnded(page, 4)

  await tieline.restart()
  await openView(tieline.page, 'Outages')
  await expect(tieline.page.getByText(/1 outage was not run\. Typo/)).toBeVisible()
  await button(tieline.page, 'Show on the diagram').click()
  await expect(tieline.page.getByRole('region', { name: 'State shown' })).toContainText(
    'Outage of Corridor, at the schedule',
  )
})

test("a dropped .con file replaces the form's list, whatever was screened or chosen before", async ({ tieline }) => {
  const { page, folder } = tieline
  const [casePath, listPath] = ['valley.raw', 'valley.con'].map((name) => join(folder, name))
  writeFileSync(casePath, raw())
  writeFileSync(listPath, CON)
  await tieline.drop(casePath)
  await openView(page, 'Outages')
  const list = page.getByRole('group', { name: 'Outages to screen' }).getByRole('combobox', { name: 'Outages' })
  const shown = list.locator('option:checked')
  await tieline.drop(listPath)
  await expect(shown).toHaveText('valley.con')

  await list.selectOption({ label: 'Generators' })
  await button(page, 'Screen outages').click()
  await runEnded(page, 1)
  await expect(shown).toHaveText('Generators')
  await openView(page, 'Network')
  await tieline.drop(listPath)
  await openView(page, 'Outages')
  await expect(shown).toHaveText('valley.con')
  await button(page, 'Screen outages').click()
  await runEnded(page, 2)
  await expect(card(page, "Outages at the file's dispatch")).toContainText('Of 2 outages')
})

test('a warning stored by the command line names no flag, and its remedy works', async ({ tieline }) => {
  const { page, folder } = tieline
  const launcher = join(import.meta.dirname, '../../bin/tieline.js')
  // Both units are past a limit at first. Once the second is at its Qmax, the first could hold its voltage again.
  writeFileSync(
    join(folder, 'stuck.m'),
    `mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 2 0 0 0 0 1 1 0 230 1 1.1 0.9; 3 2 20 20 0 0 1 1 0 230 1 1.1 0.9];
mpc.gen = [1 0 0 900 -900 1 100 1 900 0; 2 0 0 90 -10 1 100 1 90 0; 3 0 0 5 -5 1.05 100 1 90 0];
mpc.branch = [1 2 0 0.1 0 0 0 0 0 0 1 -360 360; 2 3 0 0.1 0 0 0 0 0 0 1 -360 360; 1 3 0 0.2 0 0 0 0 0 0 1 -360 360];`,
  )
  const command = [launcher, 'outages', 'stuck.m', '--q-limits', '--study', 'stuck.tieline', '--json']
  expect(execFileSync(process.execPath, command, { cwd: folder, stdio: 'pipe' }).toString()).toContain('--switch-back')
  await tieline.drop(join(folder, 'stuck.tieline'))
  await openView(page, 'Outages')
  const main = page.getByRole('main')
  await expect(main).toContainText('at a Q limit')
  await expect(main).not.toContainText('--')
  await button(page, 'Screen outages').click()
  await runEnded(page, 2)
  await expect(main).toContainText('Of 3 outages')
  await expect(main).not.toContainText('at a Q limit')
})
