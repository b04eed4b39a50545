import type { ReactNode } from 'react'
import { headlineOf } from './inspector/facts.ts'
import { describeItem, type Item } from './scene/equipment.ts'
import type { Scene } from './scene/scene.ts'

/** The item under the pointer, or else word that the lines are a draft. */
export function Tip({ scene, hovered, working }: { scene: Scene; hovered?: Item; working: boolean }): ReactNode {
  const item = hovered && scene.equipment.find(hovered)
  if (!item) return working && <p className="diagram-tip diagram-late muted small">Routing lines…</p>
  return (
    <p className="diagram-tip truncate small">
      {describeItem(item)} <span className="muted">{headlineOf(scene.readings, item)}</span>
    </p>
  )
}
