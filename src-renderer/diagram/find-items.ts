import type { Equipment, Item } from './scene/equipment.ts'

/**
 * The best matches for a bus number or name, a pair of buses (`4-7`), or a row (`branch 12`, `gen 3`, `dc 1`).
 * Exact numbers come first.
 */
export function findItems(equipment: Equipment, query: string, most: number): Item[] {
  const text = query.trim().replace(/\s+/g, ' ').toLowerCase()
  if (!text) return []
  const { buses, links } = equipment
  const [, word, digits] = /^([a-z ]*?) ?(\d+)$/.exec(text) ?? []
  const kinds = digits ? KINDS.filter(({ words }) => words.some((known) => known.startsWith(word))) : []
  const [exactBus, exactRows] = [true, false].map((isBus) =>
    kinds.flatMap(
      ({ element }) => ((element === 'bus') === isBus && equipment.find({ element, id: Number(digits) })) || [],
    ),
  )
  const ends = /^(\d+) ?(?:[-–, ]|to) ?(\d+)$/.exec(text)?.slice(1).map(Number) ?? []
  const between = links.filter(({ from, to }) => ends.includes(from.id) && ends.includes(to.id))
  const numbered = word === '' || word === 'bus' ? buses.filter(({ id }) => String(id).startsWith(digits)) : []
  const named = buses.filter(({ name }) => name.toLowerCase().includes(text))
  return [...new Set([...exactBus, ...between, ...exactRows, ...numbered, ...named])].slice(0, most)
}

const KINDS: { element: Item['element']; words: string[] }[] = [
  { element: 'bus', words: ['bus'] },
  { element: 'generator', words: ['generator', 'unit'] },
  { element: 'branch', words: ['branch', 'line', 'transformer'] },
  { element: 'dcline', words: ['dc line', 'dcline'] },
]
