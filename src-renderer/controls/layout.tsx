import type { LucideIcon } from 'lucide-react'
import { useId, type ReactNode } from 'react'
import { Hint } from '../glossary/Hint.tsx'
import type { TermKey } from '../glossary/terms.ts'
import './layout.css'

/** A scrolling view of cards, two abreast. */
export function Page({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <div className="page" tabIndex={0} role="group" aria-label={label}>
      <div className="cards">{children}</div>
    </div>
  )
}

interface CardProps {
  title: string
  term?: TermKey
  /** Takes a whole row: always, or only in a small window. */
  wide?: boolean | 'if-narrow'
  actions?: ReactNode
  note?: ReactNode
  children: ReactNode
}

export function Card({ title, term, wide, actions, note, children }: CardProps): ReactNode {
  const id = useId()
  return (
    <section
      className={wide === 'if-narrow' ? 'card wide if-narrow' : wide ? 'card wide' : 'card'}
      aria-labelledby={id}
    >
      <div className="card-head">
        <h2 id={id}>{title}</h2>
        {term && <Hint term={term} />}
        <span className="spacer" />
        {actions}
      </div>
      {children}
      {note && <div className="card-note">{note}</div>}
    </section>
  )
}

interface EmptyProps {
  icon: LucideIcon
  title: string
  action?: ReactNode
  children?: ReactNode
}

export function Empty({ icon: Icon, title, action, children }: EmptyProps): ReactNode {
  return (
    <div className="empty">
      <Icon aria-hidden />
      <h2>{title}</h2>
      {children && <p className="muted">{children}</p>}
      {action}
    </div>
  )
}

export interface Fact {
  label: string
  value: ReactNode
  term?: TermKey
}

/** Labelled values in a row that wraps. */
export function Facts({ facts }: { facts: (Fact | false | undefined)[] }): ReactNode {
  return (
    <dl className="facts">
      {facts.map(
        (fact) =>
          fact && (
            <div key={fact.label}>
              <dt>
                {fact.label}
                {fact.term && <Hint term={fact.term} />}
              </dt>
              <dd>{fact.value}</dd>
            </div>
          ),
      )}
    </dl>
  )
}
