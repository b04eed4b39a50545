import { grow, type Box } from '../layout/topology.ts'
import { canvasPen } from './canvas-pen.ts'
import { drawScene } from './draw.ts'
import { colourLegend, figureKey, LEGEND_HEIGHT, symbolLegend, type LegendEntry } from './legend.ts'
import { textWidth } from './measure.ts'
import type { Pen } from './pen.ts'
import type { Scene } from './scene.ts'
import { svgDocument } from './svg-pen.ts'

/** What an exported diagram says of itself. */
export interface Caption {
  title: string
  /** Which run and state the figures are from. */
  source: string
  /** Set in the warning colour: that the run is stale, or was not solved. */
  caution?: string
}

const MARGIN = 24
const LEAST_WIDTH = 780
const TEXT_SIZE = 12
const ROW = LEGEND_HEIGHT + 4
const PNG_MOST_PIXELS = 32e6
const PNG_LONGEST_SIDE = 16_000

/** The whole diagram in full detail. */
export function exportSvg(scene: Scene, caption: Caption): string {
  const { box, draw } = sheetOf(scene, caption, 1)
  return svgDocument(caption.title, box, draw)
}

/** At twice the screen's resolution, or smaller and in less detail where that would be too large a picture. */
export async function exportPng(scene: Scene, caption: Caption): Promise<Uint8Array> {
  const { minX, minY, maxX, maxY } = scene.figures.bounds
  const [width, height] = [maxX - minX, maxY - minY]
  const scale = Math.min(2, Math.sqrt(PNG_MOST_PIXELS / (width * height)), PNG_LONGEST_SIDE / Math.max(width, height))
  const { box, draw } = sheetOf(scene, caption, Math.min(1, scale))
  const canvas = new OffscreenCanvas(
    Math.floor((box.maxX - box.minX) * scale),
    Math.floor((box.maxY - box.minY) * scale),
  )
  const context = canvas.getContext('2d')!
  context.setTransform(scale, 0, 0, scale, -box.minX * scale, -box.minY * scale)
  draw(canvasPen(context))
  return new Uint8Array(await (await canvas.convertToBlob({ type: 'image/png' })).arrayBuffer())
}

/** The diagram with its caption above and its legend below, both larger where the network is. */
function sheetOf(scene: Scene, caption: Caption, zoom: number): { box: Box; draw(pen: Pen): void } {
  const { palette, figures } = scene
  const { bounds } = figures
  const scale = Math.max(1, (bounds.maxX - bounds.minX) / 1800)
  const heading = [
    { text: caption.title, size: 16, colour: palette.ink, bold: true },
    { text: caption.source, size: TEXT_SIZE, colour: palette.muted },
    { text: caption.caution ?? '', size: TEXT_SIZE, colour: palette.warning, bold: true },
  ].filter(({ text }) => text)
  const width = Math.max(
    LEAST_WIDTH,
    (bounds.maxX - bounds.minX) / scale,
    ...heading.map(({ text, size }) => textWidth(text, size)),
  )
  const key = { label: figureKey(scene), width: 0, draw() {} }
  const rows = [colourLegend(scene), symbolLegend(scene), key.label ? [key] : []].flatMap((entries) =>
    wrap(entries, width),
  )
  const left = (bounds.minX + bounds.maxX - scale * width) / 2
  const top = bounds.minY - scale * ROW * heading.length
  const bottom = bounds.maxY + scale * ROW * rows.length
  const box = grow({ minX: left, maxX: left + scale * width, minY: top, maxY: bottom }, MARGIN * scale)
  return {
    box,
    draw(pen) {
      pen.box(box, { fill: palette.paper })
      drawScene(pen, scene, box, zoom)
      pen.scaled({ x: left, y: top }, scale, () => {
        heading.forEach(({ text, ...lettering }, row) => pen.text(text, { x: 0, y: row * ROW }, lettering))
      })
      pen.scaled({ x: left, y: bounds.maxY }, scale, () => {
        rows.forEach((entries, row) => drawRow(pen, entries, (row + 1) * ROW, palette.muted))
      })
    },
  }
}

function lead({ title, before }: LegendEntry): number {
  return before ? textWidth(`${title} ${before}`, TEXT_SIZE) + 6 : 0
}

function widthOf(entry: LegendEntry): number {
  return lead(entry) + entry.width + textWidth(entry.label, TEXT_SIZE) + 22
}

function wrap(entries: LegendEntry[], width: number): LegendEntry[][] {
  const rows: LegendEntry[][] = []
  let room = 0
  for (const entry of entries) {
    if (widthOf(entry) > room) {
      rows.push([])
      room = width
    }
    rows.at(-1)!.push(entry)
    room -= widthOf(entry)
  }
  return rows
}

function drawRow(pen: Pen, entries: LegendEntry[], y: number, colour: string): void {
  const lettering = { size: TEXT_SIZE, colour }
  let x = 0
  for (const entry of entries) {
    const picture = x + lead(entry)
    if (entry.title) pen.text(entry.title, { x, y }, lettering)
    if (entry.before) pen.text(entry.before, { x: picture - 6, y }, { ...lettering, align: 'end' })
    entry.draw(pen, { x: picture, y })
    pen.text(entry.label, { x: picture + (entry.width && entry.width + 6), y }, lettering)
    x += widthOf(entry)
  }
}
