const SERIES_COLOURS = 8

/** The theme's colour for the series at `index`, from 0. */
export function seriesColour(index: number): string {
  return `var(--series-${(index % SERIES_COLOURS) + 1})`
}

export const SCHEDULE_COLOUR = seriesColour(0)
export const BASELINE_COLOUR = seriesColour(1)
