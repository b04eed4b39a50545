import { Maximize, Minus, Plus } from 'lucide-react'
import type { ReactNode } from 'react'
import { useStore } from 'zustand'
import { IconButton } from '../controls/Button.tsx'
import { headlineOf } from './inspector/facts.ts'
import { describeItem, type Item } from './scene/equipment.ts'
import type { Scene } from './scene/scene.ts'
import { ZOOM_STEP } from './stage/keys.ts'
import type { Stage } from './stage/stage.ts'

/** What floats over the drawing: the item under the pointer, and the zoom buttons. */
export function StageNotes({ stage, scene, hovered }: { stage: Stage; scene: Scene; hovered?: Item }): ReactNode {
  const isRouting = useStore(stage.session.store, ({ working }) => working)
  return (
    <>
      {hovered ? (
        <p className="diagram-float diagram-tip truncate small">
          {describeItem(hovered)} <span className="muted">{headlineOf(scene.readings, hovered)}</span>
        </p>
      ) : (
        isRouting && <p className="diagram-float diagram-tip diagram-late muted small">Routing lines…</p>
      )}
      <div className="diagram-float diagram-zoom" role="group" aria-label="Zoom">
        <IconButton icon={Plus} label="Zoom in" onClick={() => stage.zoomBy(ZOOM_STEP)} />
        <IconButton icon={Minus} label="Zoom out" onClick={() => stage.zoomBy(1 / ZOOM_STEP)} />
        <IconButton icon={Maximize} label="Show all" onClick={() => stage.fit()} />
      </div>
    </>
  )
}
