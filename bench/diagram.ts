// Time to first diagram and frame time while panning, in the built desktop app. Needs `npm run build` and a display.
import { rmSync } from 'node:fs'
import { basename } from 'node:path'
import { Tieline } from '../test/e2e/support.ts'
import { sharedPath } from '../test/support/shared.ts'

const CASES = ['case14_ieee', 'case118_ieee', 'case2869_pegase', 'case10000_goc']
const PAN_FRAMES = 120

/** In the page: seconds from a drop to the frame after the first drawing, and to that after its lines are routed. */
function watchDrawing() {
  const frame = () => new Promise(requestAnimationFrame)
  const dropped = new Promise((resolve) => addEventListener('drop', () => resolve(performance.now()), true))
  const secondsUntil = async (selector) => {
    const start = await dropped
    while (!document.querySelector(selector)) await frame()
    await frame()
    await frame()
    return (performance.now() - start) / 1000
  }
  globalThis.drawing = Promise.all(['.diagram-stage', '.diagram-stage[aria-busy=false]'].map(secondsUntil))
}

/** In the page: moves the pressed pointer round a circle, one step a frame, and gives the milliseconds between frames. */
async function circle({ x, y, frames }) {
  const stage = document.querySelector('.diagram-stage')
  const times = []
  for (let step = 0; step <= frames; step++) {
    const angle = (2 * Math.PI * step) / frames
    const at = { clientX: x + 250 * Math.sin(angle), clientY: y + 150 * (1 - Math.cos(angle)) }
    stage.dispatchEvent(new PointerEvent('pointermove', { ...at, isPrimary: true }))
    times.push(await new Promise(requestAnimationFrame))
  }
  return times.slice(1).map((time, step) => time - times[step])
}

async function panTimes(page) {
  const { x, y, width, height } = await page.getByRole('application').boundingBox()
  const centre = { x: x + width / 2, y: y + height / 2 }
  await page.mouse.move(centre.x, centre.y)
  await page.mouse.down({ button: 'middle' })
  const times = (await page.evaluate(circle, { ...centre, frames: PAN_FRAMES })).sort((a, b) => a - b)
  await page.mouse.up({ button: 'middle' })
  return [0.5, 0.95].map((share) => times[Math.floor(share * times.length)].toFixed(1)).join(' / ')
}

async function measure(path) {
  const tieline = new Tieline()
  try {
    await tieline.start()
    const { page } = tieline
    await tieline.resize(1600, 1000)
    await page.evaluate(watchDrawing)
    await tieline.drop(path)
    const seconds = await page.evaluate(() => globalThis.drawing)
    const whole = await panTimes(page)
    await page.getByRole('combobox', { name: 'Find in the diagram' }).fill('branch 10')
    await page.keyboard.press('Enter')
    return [basename(path, '.m'), ...seconds.map((value) => value.toFixed(2)), whole, await panTimes(page)]
  } finally {
    await tieline.stop()
    rmSync(tieline.folder, { recursive: true, force: true })
  }
}

console.log(
  '| Case | Drop to first diagram (s) | To routed lines (s) | Frame, whole network (ms, median / 95%) | Frame, close up (ms, median / 95%) |',
)
console.log('|---|--:|--:|--:|--:|')
for (const name of CASES)
  console.log(`| ${(await measure(sharedPath(`cases/pglib/pglib_opf_${name}.m`))).join(' | ')} |`)
