import type { ReactNode } from 'react'
import { CartesianGrid, ReferenceLine, ResponsiveContainer, Tooltip, XAxis, YAxis } from 'recharts'
import type { Axis } from './axis.ts'
import './charts.css'

export const MARGIN = { top: 10, right: 22, bottom: 0, left: 0 }

export interface LegendEntry {
  name: string
  colour: string
  dash?: string
  shape?: 'line' | 'box' | 'dot' | 'ring'
}

/** A level to read the data against: a tolerance, a target, a schedule. */
export interface Guide extends LegendEntry {
  axis: 'x' | 'y'
  value: number
}

interface FrameProps {
  /** What the chart shows, for a screen reader. */
  label: string
  yLabel: string
  legend: LegendEntry[]
  height?: number
  children: ReactNode
}

/** Charts grow with a window that is taller than this. */
const SHORT_WINDOW_PX = 800

export function ChartFrame({ label, yLabel, legend, height = 210, children }: FrameProps): ReactNode {
  return (
    <figure className="chart" aria-label={label}>
      <div className="chart-top">
        <span className="muted">{yLabel}</span>
        <ul>
          {legend.map((entry) => (
            <li key={entry.name}>
              <Swatch {...entry} />
              {entry.name}
            </li>
          ))}
        </ul>
      </div>
      <div style={{ height: `clamp(${height}px, ${height / SHORT_WINDOW_PX} * 100vh, ${1.3 * height}px)` }}>
        <ResponsiveContainer initialDimension={{ width: 400, height }}>{children}</ResponsiveContainer>
      </div>
    </figure>
  )
}

function Swatch({ colour, dash, shape = 'line' }: LegendEntry): ReactNode {
  return (
    <svg width={shape === 'line' ? 16 : 10} height="10" aria-hidden>
      {shape === 'line' && <path d="M0 5h16" stroke={colour} strokeWidth="2" strokeDasharray={dash} />}
      {shape === 'box' && <rect width="10" height="10" rx="2" fill={colour} />}
      {shape === 'dot' && <circle cx="5" cy="5" r="4" fill={colour} />}
      {shape === 'ring' && <circle cx="5" cy="5" r="4" fill="none" stroke={colour} strokeWidth="1.5" />}
    </svg>
  )
}

function scaleOf({ domain, ticks, log, format }: Axis): object {
  return { type: 'number', domain, ticks, scale: log ? 'log' : 'linear', tickFormatter: format }
}

const AXIS_STYLE = { stroke: 'var(--border-strong)', tick: { fill: 'var(--text-muted)', fontSize: 11 } }

export function ValueAxis({ axis, dataKey }: { axis: Axis; dataKey?: string }): ReactNode {
  const LETTER_PX = 7
  const width = Math.max(44, 12 + LETTER_PX * Math.max(...axis.ticks.map((tick) => axis.format(tick).length)))
  return (
    <>
      <CartesianGrid stroke="var(--border)" vertical={false} syncWithTicks />
      <YAxis
        {...scaleOf(axis)}
        {...AXIS_STYLE}
        dataKey={dataKey}
        width={width}
        interval={0}
        axisLine={false}
        tickLine={false}
      />
    </>
  )
}

export function BottomAxis({ label, axis }: { label: string; axis?: Axis }): ReactNode {
  const title = {
    value: label,
    position: 'insideBottom',
    offset: 2,
    fill: 'var(--text-muted)',
    fontSize: 11.5,
  } as const
  return <XAxis {...(axis && scaleOf(axis))} {...AXIS_STYLE} dataKey="x" height={40} label={title} />
}

export function Guides({ guides }: { guides: Guide[] }): ReactNode {
  return guides.map(({ name, axis, value, colour, dash }) => (
    <ReferenceLine key={name} {...{ [axis]: value }} stroke={colour} strokeDasharray={dash} strokeWidth={1.5} />
  ))
}

export function guideValues(guides: Guide[], axis: Guide['axis']): number[] {
  return guides.filter((guide) => guide.axis === axis).map(({ value }) => value)
}

export interface Reading {
  title: string
  lines: { name: string; text: string; colour?: string }[]
}

/** The values under the pointer, or under the keyboard's cursor. */
export function Readout<Point>({ read, bars }: { read(point: Point): Reading; bars?: boolean }): ReactNode {
  return (
    <Tooltip
      isAnimationActive={false}
      cursor={bars ? { fill: 'var(--surface-raised)' } : { stroke: 'var(--border-strong)' }}
      content={({ active, payload }) =>
        active && payload.length ? <ReadingBox {...read(payload[0].payload)} /> : null
      }
    />
  )
}

function ReadingBox({ title, lines }: Reading): ReactNode {
  return (
    <div className="readout" role="status">
      <strong>{title}</strong>
      {lines.map(({ name, text, colour }) => (
        <div key={name} className="row">
          {colour && <Swatch name={name} colour={colour} shape="dot" />}
          <span className="spacer muted">{name}</span>
          {text}
        </div>
      ))}
    </div>
  )
}
