const SERIES_COLOURS = 8

/** The theme's colour for the series at `index`, from 0. */
export function seriesColour(index: number): string {
  return `var(--series-${(index % SERIES_COLOURS) + 1})`
}

/** A dash pattern that tells apart series whose colours repeat. */
export function seriesDash(index: number): string | undefined {
  return [undefined, '5 3', '1.5 3', '8 3 2 3'][Math.floor(index / SERIES_COLOURS) % 4]
}

export const SCHEDULE_COLOUR = seriesColour(0)
export const BASELINE_COLOUR = seriesColour(1)
