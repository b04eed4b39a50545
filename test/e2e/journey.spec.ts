import { existsSync } from 'node:fs'
import { join } from 'node:path'
import readWorkbook from 'read-excel-file/node'
import { isAlive } from '../support/processes.ts'
import { expect, samplePath, test } from './support.ts'

test('drop, run, cancel, run, export, restart and reopen', async ({ tieline }) => {
  const button = (name) => tieline.page.getByRole('button', { name, exact: true })
  const comparison = () => tieline.page.getByRole('table', { name: 'Comparison' })
  const regionProcesses = async () => (await tieline.workers()).filter(({ name }) => name.includes('region'))
  const paper = tieline.page.getByRole('checkbox', { name: 'Original ADMM' })
  const workbook = join(tieline.folder, 'study.xlsx')

  await test.step('drop a case', async () => {
    await tieline.drop(samplePath('ieee14.m'))
    await expect(tieline.page.getByRole('navigation', { name: 'Studies' })).toContainText('ieee14')
  })

  await test.step("run the paper's slow ADMM, see one process for each region, and cancel", async () => {
    await tieline.page.getByText('More solver settings').click()
    await paper.check()
    await button('Run').click()
    await expect
      .poll(async () => (await regionProcesses()).map(({ name }) => name).sort(), { intervals: [50] })
      .toEqual(['Tieline region 1', 'Tieline region 2'])
    const pids = (await tieline.workers()).map(({ pid }) => pid)
    await button('Cancel').click()
    await expect(button('Run')).toBeVisible()
    await expect(tieline.page.getByText('Cancelled').filter({ visible: true }).first()).toBeVisible()
    await expect(comparison()).toHaveCount(0)
    await expect.poll(() => pids.filter(isAlive)).toEqual([])
  })

  await test.step('run the default study', async () => {
    await paper.uncheck()
    await button('Run').click()
    await expect(comparison()).toContainText('8,081.5', { timeout: 60_000 })
    await expect.poll(() => tieline.workers()).toEqual([])
  })
  const shown = await comparison().innerText()

  await test.step('export the workbook', async () => {
    await tieline.answerSaveDialog(workbook)
    await button('Export').click()
    await tieline.page.getByRole('menuitem', { name: /Workbook/ }).click()
    await expect.poll(() => existsSync(workbook)).toBe(true)
    const { data } = (await readWorkbook(workbook)).find(({ sheet }) => sheet === 'Comparison')
    expect(data.flat()).toContainEqual(expect.closeTo(8081.53, 1))
  })

  await test.step('restart, and find the study with its result', async () => {
    await tieline.restart()
    await expect(tieline.page.getByRole('navigation', { name: 'Studies' })).toContainText('ieee14')
    await tieline.page.getByRole('tab', { name: 'Results' }).click()
    await expect(comparison()).toHaveText(shown, { useInnerText: true })
  })
})
