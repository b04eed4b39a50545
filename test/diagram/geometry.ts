import RBush from 'rbush'
import { drawScene } from '../../src-renderer/diagram/scene/draw.ts'
import { describeItem } from '../../src-renderer/diagram/scene/equipment.ts'
import { textWidth } from '../../src-renderer/diagram/scene/measure.ts'
import { barOf } from '../../src-renderer/diagram/scene/pick.ts'

const boxAround = (points, margin) => ({
  minX: Math.min(...points.map(({ x }) => x)) - margin,
  maxX: Math.max(...points.map(({ x }) => x)) + margin,
  minY: Math.min(...points.map(({ y }) => y)) - margin,
  maxY: Math.max(...points.map(({ y }) => y)) + margin,
})

/** The box of every text, and of every stroke that belongs to an item, as the scene is really drawn. */
export function shapesOf(scene, zoom = 1) {
  const shapes = []
  let item
  const add = (kind, box, more) => (item || kind === 'text') && shapes.push({ kind, item, ...box, ...more })
  const pen = {
    line(points, paint) {
      const kind = scene.figures.links.get(item)?.route === points ? 'wire' : 'symbol'
      points
        .slice(1)
        .forEach((to, leg) =>
          add(kind, boxAround([points[leg], to], paint.width / 2), { paint, upright: to.x === points[leg].x }),
        )
    },
    area: (loops, paint) => item && add('symbol', boxAround(loops.flat(), 0), { paint, corners: loops[0] }),
    box: (box, paint) => add('symbol', box, { paint }),
    circle: (centre, radius, paint) => add('symbol', boxAround([centre], radius), { paint }),
    text(text, { x, y }, { size, align }) {
      const width = textWidth(text, size)
      const minX = align === 'middle' ? x - width / 2 : x
      add('text', { minX, maxX: minX + width, minY: y - 0.45 * size, maxY: y + 0.45 * size }, { text })
    },
    group(inner, draw) {
      const outer = item
      item = inner
      draw()
      item = outer
    },
  }
  drawScene(pen, scene, scene.figures.bounds, zoom)
  return shapes
}

function mayTouch(a, b, sharedTracks) {
  if (a.kind === 'text' || b.kind === 'text') return false
  if (a.item === b.item) return true
  if (a.kind === 'wire' && b.kind === 'wire') return sharedTracks || a.upright !== b.upright
  const [bus, other] = a.item.element === 'bus' ? [a, b] : [b, a]
  const isOwn =
    other.item.bus === bus.item || (other.kind === 'wire' && [other.item.from, other.item.to].includes(bus.item))
  return isOwn && bus.item.element === 'bus'
}

/** Connections above and below one slot end at the same point of the bar. */
function meetUnderBar(a, b, { busIndex }) {
  const [minX, minY] = [Math.max(a.minX, b.minX), Math.max(a.minY, b.minY)]
  const [maxX, maxY] = [Math.min(a.maxX, b.maxX), Math.min(a.maxY, b.maxY)]
  const bars = busIndex.search({ minX, minY, maxX, maxY }).map(barOf)
  const hidden = bars.some((bar) => minX >= bar.minX && maxX <= bar.maxX && minY >= bar.minY && maxY <= bar.maxY)
  return hidden && a.kind !== 'text' && b.kind !== 'text'
}

/** Everything that overlaps, but for lines that cross at right angles and connections that meet their own bus. */
export function overlaps(scene, { zoom = 1, sharedTracks = false } = {}) {
  const shapes = shapesOf(scene, zoom)
  const index = new RBush().load(shapes)
  const name = ({ kind, text, item }) => `${text ?? kind} of ${item ? describeItem(item) : 'the sheet'}`
  const clashes = shapes.flatMap((a) =>
    index
      .search(a)
      .filter((b) => a !== b && !mayTouch(a, b, sharedTracks) && !meetUnderBar(a, b, scene.figures))
      .map((b) => `${name(a)} meets ${name(b)}`),
  )
  return [...clashes, ...portFaults(scene.figures)]
}

/** Each line must run square from bar to bar, and each connection have a port to itself. */
function portFaults({ buses, links }) {
  const faults = []
  const ports = new Set()
  const connect = (bus, { x, y }, side) => {
    const bar = buses[bus.index]
    if (y !== bar.y || x < bar.left || x > bar.right || side === 0) faults.push(`a connection misses bus ${bus.id}`)
    if (ports.has(`${x} ${y} ${side}`)) faults.push(`a port of bus ${bus.id} is used twice`)
    ports.add(`${x} ${y} ${side}`)
  }
  for (const { bus, attachments } of buses) for (const each of attachments) connect(bus, each, each.along.y)
  for (const { link, route, symbol, arrow } of links.values()) {
    connect(link.from, route[0], Math.sign(route[1].y - route[0].y))
    connect(link.to, route.at(-1), Math.sign(route.at(-2).y - route.at(-1).y))
    if (route.slice(1).some(({ x, y }, leg) => x !== route[leg].x && y !== route[leg].y))
      faults.push(`${describeItem(link)} slants`)
    if (!arrow || (link.isTransformer && !symbol)) faults.push(`${describeItem(link)} lacks a symbol`)
  }
  return faults
}
