import { CircleAlert, Info, TriangleAlert } from 'lucide-react'
import type { ReactNode } from 'react'

const ICONS = { info: Info, warning: TriangleAlert, danger: CircleAlert }

interface BannerProps {
  tone: keyof typeof ICONS
  actions?: ReactNode
  children: ReactNode
}

export function Banner({ tone, actions, children }: BannerProps): ReactNode {
  const Icon = ICONS[tone]
  return (
    <div className={`banner ${tone}`} role={tone === 'danger' ? 'alert' : 'status'}>
      <Icon aria-hidden />
      <div className="banner-text">{children}</div>
      {actions}
    </div>
  )
}

export function Badge(props: { tone?: 'good' | 'warning' | 'danger' | 'info'; children: ReactNode }): ReactNode {
  return <span className={`badge ${props.tone ?? ''}`}>{props.children}</span>
}
