import { BookOpen, LoaderCircle, SunMoon } from 'lucide-react'
import type { ReactNode } from 'react'
import { formatNumber } from '../../src-solver/report/format.ts'
import { stepName } from '../../src-solver/report/names.ts'
import { Badge } from '../controls/Banner.tsx'
import { Button } from '../controls/Button.tsx'
import { Menu } from '../controls/Menu.tsx'
import { openDialog } from '../state/dialogs.ts'
import { useLive } from '../state/live.ts'
import { runningRun } from '../state/runs.ts'
import { useApp } from '../state/store.ts'
import { fileNameOf } from '../state/study-files.ts'
import { chooseTheme, useTheme, type ThemeChoice } from '../theme/theme.ts'

const THEMES: Record<ThemeChoice, string> = { system: 'As the system', light: 'Light', dark: 'Dark' }

export function StatusBar(): ReactNode {
  const workspace = useApp((state) => state.workspace)
  const busy = useApp((state) => state.busy.at(-1))
  const runId = useApp(({ study }) => runningRun(study)?.id)
  const choice = useTheme((state) => state.choice)
  const themes = (Object.keys(THEMES) as ThemeChoice[]).map((theme) => ({
    label: THEMES[theme],
    detail: theme === choice ? '✓' : undefined,
    run: () => chooseTheme(theme),
  }))
  return (
    <footer className="status-bar row small">
      <span className="status-file row muted" title={workspace?.path}>
        <span className="truncate">{workspace && fileNameOf(workspace.path)}</span>
        {workspace?.readOnly && <Badge tone="warning">Read-only</Badge>}
      </span>
      {runId !== undefined && <RunProgress runId={runId} />}
      <span className="row truncate" role="status">
        {busy && <LoaderCircle className="spinning" aria-hidden />}
        {busy && `${busy}…`}
      </span>
      <span className="spacer" />
      <Button variant="quiet" icon={BookOpen} title="F1" onClick={() => openDialog({ kind: 'glossary' })}>
        Glossary
      </Button>
      <Menu label="Theme" icon={SunMoon} iconOnly items={themes} />
    </footer>
  )
}

function RunProgress({ runId }: { runId: number }): ReactNode {
  const live = useLive((runs) => runs[runId])
  const { stage, label = 'Starting', done, total } = live?.stage ?? {}
  const solve = live?.solves.at(-1)
  const round = solve?.stage === stage ? solve?.convergence.rounds.at(-1) : undefined
  return (
    <span className="row">
      <progress aria-label="Run progress" value={total ? done : undefined} max={total} />
      <span role="status">{label}</span>
      <span className="muted">
        {total
          ? `${formatNumber(done ?? 0, 0)} of ${formatNumber(total, 0)}`
          : round && `${stepName(solve!.method)} ${round.round}`}
      </span>
    </span>
  )
}
