import { CircleAlert } from 'lucide-react'
import { Component, type ReactNode } from 'react'
import { Button } from '../controls/Button.tsx'
import { Empty } from '../controls/layout.tsx'
import { failureOf } from '../state/notices.ts'

/** Keeps a fault in one view from blanking the window. */
export class Guard extends Component<{ children: ReactNode }, { fault: string | null }> {
  override state: { fault: string | null } = { fault: null }

  static getDerivedStateFromError(error: unknown): { fault: string } {
    return { fault: failureOf(error).message }
  }

  override render(): ReactNode {
    if (this.state.fault === null) return this.props.children
    const retry = <Button onClick={() => this.setState({ fault: null })}>Try again</Button>
    return (
      <Empty icon={CircleAlert} title="This view cannot be shown" action={retry}>
        {this.state.fault}
      </Empty>
    )
  }
}
