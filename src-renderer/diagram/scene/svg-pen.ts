import type { Box, Point } from '../layout/topology.ts'
import { describeItem } from './equipment.ts'
import { BASELINE, FONT_FAMILY, tracePath, type Paint, type Pen } from './pen.ts'

type Attributes = Record<string, string | number | undefined>

/** An SVG document of all that `draw` puts inside `box`. */
export function svgDocument(title: string, box: Box, draw: (pen: Pen) => void): string {
  const parts: string[] = []
  draw(svgPen(parts))
  const [width, height] = [box.maxX - box.minX, box.maxY - box.minY]
  const viewBox = [box.minX, box.minY, width, height].map(round).join(' ')
  const root = { xmlns: 'http://www.w3.org/2000/svg', width, height, viewBox, 'font-family': FONT_FAMILY }
  const open = `<svg${attributes({ ...root, 'stroke-linejoin': 'round', 'fill-rule': 'evenodd' })}>`
  return ['<?xml version="1.0" encoding="UTF-8"?>', open, `<title>${escape(title)}</title>`, ...parts, '</svg>\n'].join(
    '\n',
  )
}

function svgPen(parts: string[]): Pen {
  const shape = (name: string, geometry: Attributes, { fill = 'none', stroke, width, dash, opacity }: Paint): void => {
    const paint = {
      fill,
      stroke,
      'stroke-width': stroke && width,
      'stroke-dasharray': dash?.map(round).join(' '),
      opacity,
    }
    parts.push(`<${name}${attributes({ ...geometry, ...paint })}/>`)
  }
  return {
    line: (points, paint) => shape('path', { d: pathData([points], false, paint.radius) }, paint),
    area: (loops, paint) => shape('path', { d: pathData(loops, true, paint.radius) }, paint),
    box: ({ minX, minY, maxX, maxY }, paint) =>
      shape('rect', { x: minX, y: minY, width: maxX - minX, height: maxY - minY, rx: paint.radius }, paint),
    circle: ({ x, y }, r, paint) => shape('circle', { cx: x, cy: y, r }, paint),
    text(text, { x, y }, { size, colour, bold, align, halo }) {
      const font = { 'font-size': size, 'font-weight': bold ? 600 : undefined, 'text-anchor': align }
      const outline = halo ? { stroke: halo, 'stroke-width': size / 2, 'paint-order': 'stroke' } : {}
      parts.push(
        `<text${attributes({ x, y: y + BASELINE * size, fill: colour, ...font, ...outline })}>${escape(text)}</text>`,
      )
    },
    scaled({ x, y }, scale, draw) {
      parts.push(`<g transform="translate(${round(x)} ${round(y)}) scale(${round(scale)})">`)
      draw()
      parts.push('</g>')
    },
    group(item, draw) {
      parts.push(`<g><title>${escape(describeItem(item))}</title>`)
      draw()
      parts.push('</g>')
    },
  }
}

function pathData(paths: Point[][], closed: boolean, radius?: number): string {
  let data = ''
  const command = (letter: string) => {
    return (...numbers: number[]): void => void (data += letter + numbers.map(round).join(' '))
  }
  const sink = { moveTo: command('M'), lineTo: command('L'), quadraticCurveTo: command('Q'), closePath: command('Z') }
  for (const points of paths) tracePath(sink, points, closed, radius)
  return data
}

function round(value: number): number {
  return Math.round(value * 100) / 100
}

function attributes(values: Attributes): string {
  return Object.entries(values)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => ` ${name}="${typeof value === 'number' ? round(value) : escape(value!)}"`)
    .join('')
}

/** XML cannot hold control characters or lone surrogates at all, even as references. */
function escape(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, ' ').replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`)
}
