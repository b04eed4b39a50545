import { Play } from 'lucide-react'
import type { ReactNode } from 'react'
import { VERDICT_NAMES, type Verdict } from '../../src-solver/index.ts'
import { Badge } from '../controls/Banner.tsx'
import { Button } from '../controls/Button.tsx'
import { runningRun, runWith } from '../state/runs.ts'
import { useApp } from '../state/store.ts'
import { Mentions } from './Mentions.tsx'

const TONES = { ready: 'good', caution: 'warning', unusable: 'danger' } as const

export function VerdictBadge({ verdict: { level } }: { verdict: Verdict }): ReactNode {
  return <Badge tone={level ? TONES[level] : undefined}>{level ? VERDICT_NAMES[level] : 'Not judged'}</Badge>
}

interface VerdictTextProps {
  verdict: Verdict
  /** It is not about the open study, so it neither leads to that study's diagram nor offers to run it. */
  detached?: boolean
  /** Further actions. */
  children?: ReactNode
}

/** Whether the schedule can be operated, why, and the run that comes next. */
export function VerdictText({ verdict, detached, children }: VerdictTextProps): ReactNode {
  const running = useApp(({ study }) => runningRun(study) !== undefined)
  const next = detached ? undefined : verdict.next?.run
  const linked = (text: string): ReactNode => (detached ? text : <Mentions text={text} />)
  return (
    <div className={`verdict ${verdict.level ?? ''}`} role="group" aria-label="Verdict">
      <p className="lead">
        <VerdictBadge verdict={verdict} /> {linked(verdict.reasons.join(' '))}
      </p>
      {verdict.sentence && <p>{linked(verdict.sentence)}</p>}
      {(next || children) && (
        <div className="row">
          {next && (
            <Button variant="primary" icon={Play} disabled={running} onClick={() => runWith(next.settings, 'results')}>
              {next.label}
            </Button>
          )}
          {children}
        </div>
      )}
    </div>
  )
}
