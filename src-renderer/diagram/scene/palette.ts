/** The theme's colours as `#rrggbb`, since neither a canvas nor an exported file can read CSS variables. */
export interface Palette {
  dark: boolean
  paper: string
  ink: string
  muted: string
  faint: string
  accent: string
  warning: string
  danger: string
  series: string[]
}

/** `variable` gives the value of one of the theme's CSS variables. */
export function paletteOf(variable: (name: string) => string, dark: boolean): Palette {
  const colour = (name: string): string => {
    const value = variable(`--${name}`).trim()
    // The build shortens #ffffff to #fff.
    return value.length === 4 ? value.replace(/\w/g, '$&$&') : value
  }
  return {
    dark,
    paper: colour('surface'),
    ink: colour('text'),
    muted: colour('text-muted'),
    faint: colour('border-strong'),
    accent: colour('accent'),
    warning: colour('warning'),
    danger: colour('danger'),
    series: Array.from({ length: 8 }, (_, index) => colour(`series-${index + 1}`)),
  }
}

/** The colour `share` of the way from one to another. */
export function mix(from: string, to: string, share: number): string {
  const channels = [1, 3, 5].map((at) => {
    const [a, b] = [from, to].map((colour) => parseInt(colour.slice(at, at + 2), 16))
    return Math.round(a + share * (b - a))
  })
  return `#${channels.map((channel) => channel.toString(16).padStart(2, '0')).join('')}`
}
