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
