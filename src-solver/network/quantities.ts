/** `share` is a number from 0 to 1, shown in per cent. `count` is a whole number. */
export type Unit = '$/h' | '$/MWh' | '$/Mvarh' | 'MW' | 'Mvar' | 'MVA' | 'kV' | 'p.u.' | 'deg' | 's' | 'share' | 'count'

export const NO_VALUE = '–'

const DECIMALS: Partial<Record<Unit, number>> = { 'p.u.': 4, kV: 1, share: 1, count: 0 }

export function decimalsOf(unit: Unit): number {
  return DECIMALS[unit] ?? 2
}

/** What a header or a label shows for the unit; empty for a count. */
export function unitSymbol(unit: Unit): string {
  return unit === 'share' ? '%' : unit === 'count' ? '' : unit
}

/** `Total cost ($/h)` */
export function withUnit(label: string, unit?: Unit): string {
  const symbol = unit && unitSymbol(unit)
  return symbol ? `${label} (${symbol})` : label
}

const formats = new Map<number, Intl.NumberFormat>()

/** `8,081.53` on every machine. Never `-0.00`; a dash where there is no number. */
export function formatNumber(value: number | null | undefined, decimals = 2): string {
  if (value === null || value === undefined || !Number.isFinite(value)) return NO_VALUE
  // Progress is in whole numbers, and the first use of `Intl` would hold a run up by 15 ms.
  if (decimals === 0 && Number.isSafeInteger(value)) return `${value}`.replace(/\B(?=(\d{3})+$)/g, ',')
  let format = formats.get(decimals)
  if (!format) {
    format = new Intl.NumberFormat('en-US', {
      minimumFractionDigits: decimals,
      maximumFractionDigits: decimals,
      signDisplay: 'negative',
    })
    formats.set(decimals, format)
  }
  return format.format(value)
}

/** `44.0%`. What is rare is not rounded to never, nor what is likely to always. */
export function formatPercent(share: number | null | undefined): string {
  if (share === null || share === undefined || !Number.isFinite(share)) return NO_VALUE
  if (share > 1e-12 && share < 0.0005) return '<0.1%'
  if (share >= 0.9995 && share < 1 - 1e-12) return '>99.9%'
  return `${formatNumber(100 * share, 1)}%`
}

export function formatInterval([low, high]: [number, number]): string {
  return `${formatPercent(low)} to ${formatPercent(high)}`
}

/** For a cell under a header that names the unit. */
export function formatValue(value: number | null | undefined, unit: Unit): string {
  return unit === 'share' ? formatPercent(value) : formatNumber(value, decimalsOf(unit))
}

/** For running text: `8,081.53 $/h`. */
export function formatQuantity(value: number | null | undefined, unit: Unit): string {
  const text = formatValue(value, unit)
  return text === NO_VALUE || unit === 'share' || unit === 'count' ? text : `${text} ${unit}`
}

/** Two significant digits for a residual, which spans many magnitudes: `12`, `0.0043`, `2.1e-7`. */
export function formatResidual(value: number): string {
  if (!Number.isFinite(value)) return NO_VALUE
  const size = Math.abs(value)
  if (size === 0 || size >= 10) return formatNumber(value, 0)
  return size < 1e-3 ? value.toExponential(1) : value.toPrecision(2)
}

/** `1 region`, `1,000 scenarios` */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${formatNumber(count, 0)} ${count === 1 ? singular : plural}`
}

/** Of the items, or of one figure of each. */
export function sumOf<Item>(items: Iterable<Item>, figure: (item: Item) => number = Number): number {
  let sum = 0
  for (const item of items) sum += figure(item)
  return sum
}
