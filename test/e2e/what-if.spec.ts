import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { column, readWorkbook } from '../export/read-back.ts'
import { expect, samplePath, test } from './support.ts'
import { button, card, choose, enter, expectAccessible, grid, openSample, openView, run } from './workbench-support.ts'

const stateOf = (page) => card(page, 'State shown')
const inspectorOf = (page) => page.getByRole('complementary', { name: 'Inspector' })
const inService = (page) => inspectorOf(page).getByRole('checkbox', { name: 'In service' })

async function find(page, query) {
  await page.getByRole('combobox', { name: 'Find in the diagram' }).fill(query)
  await page.keyboard.press('Enter')
}

async function add(page, what, fields = {}) {
  await button(page, 'Add').click()
  await page.getByRole('menuitem', { name: what }).click()
  const dialog = page.getByRole('dialog')
  for (const [name, value] of Object.entries(fields))
    await dialog.getByRole('textbox', { name, exact: true }).fill(String(value))
  await dialog.getByRole('button', { name: 'Add' }).click()
}

async function runCentrally(page, number) {
  await choose(page, 'Method', 'Central')
  await run(page, number)
}

test('a dropped case shows its power flow, which follows each change', async ({ tieline }) => {
  const { page } = tieline
  await tieline.drop(samplePath('ieee30.m'))
  await expect(stateOf(page)).toContainText(/The file's dispatch.*1 limit broken.*losses 2.44 MW/)
  const violations = card(page, 'Violations')
  await violations.getByRole('button', { name: /^Branch 10 108.8% of 32 MVA 6 to 8, 135 kV/ }).click()
  await add(page, 'Line')
  await expect(inspectorOf(page)).toContainText('Branch 426 to 8, circuit 2, 135 kV')
  await expect(stateOf(page)).toContainText(/What-if: 1 change.*Within limits/)
  await inService(page).uncheck()
  await expect(violations).toContainText('108.8%')
  await expectAccessible(page)

  await find(page, '25-26')
  await inService(page).uncheck()
  await expect(stateOf(page)).toContainText('Cut off: bus 26, with 3.50 MW of load')
  await button(page, 'Take the island out of service').click()
  await expect(stateOf(page)).toContainText('Load 185.70 MW')
  await expect(stateOf(page)).not.toContainText(/cut off/i)

  await find(page, '8')
  await enter(page, 'Load P', 3000)
  await expect(page.getByRole('alert')).toContainText('No power flow.')
  await expect(violations).toBeHidden()
  await button(page, 'Undo the change').click()
  await expect(violations).toBeVisible()
})

test('a dispatch that the reference cannot balance offers to share the slack', async ({ tieline }) => {
  const { page, folder } = tieline
  const path = join(folder, 'surplus.m')
  writeFileSync(
    path,
    `mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 2 50 0 0 0 1 1 0 230 1 1.1 0.9];
mpc.gen = [1 0 0 900 -900 1 100 1 10 0; 2 600 0 900 -900 1 100 1 900 0];
mpc.branch = [1 2 0 0.5 0 0 0 0 0 0 1 -360 360];`,
  )
  await tieline.drop(path)
  await expect(stateOf(page)).toContainText('The power flow converges if they share that.')
  await button(page, 'Share the slack').click()
  await expect(stateOf(page)).toContainText('The units give 550.00 MW less than set.')

  await openView(page, 'Outages')
  await choose(page, 'Imbalance goes to', 'The reference bus')
  await button(page, 'Screen outages').click()
  await expect(page.getByRole('main')).toContainText(/No outage was screened.*if they share that\./)
})

test('planning edits are undone, kept, run and exported', async ({ tieline }) => {
  await openSample(tieline.page, 'IEEE 30-bus')
  let { page } = tieline
  await add(page, 'Generator', { Bus: 99, 'P max': 20, 'Q min': -9, 'Q max': 9, Cost: 1 })
  await expect(page.getByRole('alert')).toHaveText('There is no bus 99.')
  await expectAccessible(page)
  await enter(page, 'Bus', 8)
  await inspectorOf(page).getByText('Limits', { exact: true }).click()
  await enter(page, 'P max', 25)
  await add(page, 'Load', { Bus: 11, 'Load P': 4 })
  await add(page, 'Shunt', { Bus: 30, Size: 2 })
  await inspectorOf(page).getByText('Shunt, limits and status').click()
  await enter(page, 'V min', 0.96)
  await openView(page, 'Network')
  await choose(page, 'Load of', 'Area 2')
  await enter(page, 'Scale area 2', 150)
  await button(page, 'Undo').click()
  await enter(page, 'Scale area 2', 110)
  await expect(stateOf(page)).toContainText('Load 198.82 MW')

  await tieline.restart()
  page = tieline.page
  await expect(stateOf(page)).toContainText(/What-if: 6 changes.*Load 198.82 MW/)
  await choose(page, 'Uncertainty', 'None')
  await runCentrally(page, 1)
  await expect(grid(page, 'Generator schedule').getByRole('row').last()).toContainText('7bus 8, 135 kV25.00')
  const path = join(tieline.folder, 'plan.xlsx')
  await tieline.answerSaveDialog(path)
  await tieline.menu('export-workbook')
  await expect.poll(() => existsSync(path)).toBe(true)
  const { Settings, Generators } = await readWorkbook(readFileSync(path))
  expect(Settings.flat()).toEqual(expect.arrayContaining(['Load of area 2 × 1.1', 'Bus 30 (135 kV) shunt 2 Mvar']))
  expect(column(Generators, 'Maximum P (MW)').at(-1)).toBe(25)
})

test("a run's verdict leads to the diagram, which shows its schedule, a what-if and any scenario", async ({
  tieline,
}) => {
  const { page } = tieline
  await openSample(page, 'IEEE 30-bus')
  await runCentrally(page, 1)
  const verdict = page.getByRole('group', { name: 'Verdict' })
  await expect(verdict).toContainText('branch 10 (6 to 8, 135 kV)')
  await verdict.getByRole('button', { name: 'branch 10' }).click()
  await expect(stateOf(page)).toContainText(/Caution.*Load 189.20 MW.*load arrows show the scheduled supply, 20\d/)
  await inService(page).uncheck()
  await expect(stateOf(page)).toContainText(/What-if: 1 change.*limits broken.*Load 189.20 MW.*scheduled supply, 20\d/)
  await expect(card(page, 'Violations')).toContainText('8 to 28')
  await inService(page).check()
  await expect(stateOf(page)).toContainText('Caution')

  await openView(page, 'Reliability')
  await button(page, 'Show the worst scenario').click()
  const scenarios = page.getByRole('combobox', { name: 'Scenario shown' }).locator('option')
  await expect(scenarios).toHaveCount(100)
  const [broken] = /\d+ limits? broken/.exec(await scenarios.first().textContent())
  await expect(stateOf(page).getByRole('status')).toContainText(broken)
  await choose(page, 'State shown', "The file's dispatch")
  await expect(stateOf(page)).toContainText('losses 2.44 MW')
})

test('the diagram is coloured and filtered by kV, and gathers the buses around the selection', async ({ tieline }) => {
  const { page } = tieline
  const path = join(tieline.folder, 'levels.m')
  writeFileSync(
    path,
    `${readFileSync(samplePath('ieee14.m'), 'utf8')}\nmpc.bus(1:5, 10) = 132; mpc.bus(6:14, 10) = 33;\n`,
  )
  await tieline.drop(path)
  await choose(page, 'Colour by', 'Voltage level (kV)')
  await expect(card(page, 'Legend')).toContainText('132 kV33 kV')
  const note = page.getByText(/of 14 buses/)
  await button(page, 'Show').click()
  await page.getByRole('checkbox', { name: '33 kV' }).uncheck()
  await expect(note).toContainText('5 of')
  await expectAccessible(page)
  await button(page, 'Clear the filter').click()
  await find(page, '8')
  await button(page, 'Show').click()
  await choose(page, 'Around the selection', 'Within 2 lines')
  await expect(note).toContainText('4 of')
  await page.keyboard.press('Escape')
  await find(page, '12')
  await expect(note).toContainText('6 of')
  await expect(inspectorOf(page)).toContainText('Bus 12')
})

test('errors cover nothing and leave, other studies show their progress, and operators are explained', async ({
  tieline,
}) => {
  const { page } = tieline
  await openSample(page, 'IEEE 30-bus')
  const letter = join(tieline.folder, 'letter.m')
  writeFileSync(letter, 'Dear planner')
  await tieline.drop(letter)
  const error = page.getByRole('alert')
  await expect(error).toContainText('letter.m was not imported')
  const view = await page.getByRole('tabpanel').boundingBox()
  expect((await error.boundingBox()).y).toBeGreaterThanOrEqual(view.y + view.height)

  await page.getByText('More solver settings').click()
  await page.getByRole('checkbox', { name: 'Original ADMM' }).check()
  await button(page, 'Run').click()
  await expect(page.getByRole('tabpanel', { name: 'Convergence' })).toBeVisible()
  await tieline.drop(samplePath('ieee14.m'))
  await expect(error).toBeHidden()
  await expect(page.getByRole('button', { name: /^IEEE 30-bus/ }).locator('progress')).toBeVisible()

  await button(page, 'File').click()
  await page.getByRole('menuitem', { name: 'Coordinate operators…' }).click()
  await expect(page.getByRole('dialog')).toContainText('tieline split')
  await Promise.all([page.waitForEvent('filechooser'), button(page, "Choose the coordinator's file…").click()])
})
