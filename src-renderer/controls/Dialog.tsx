import { X } from 'lucide-react'
import { useId, useLayoutEffect, useRef, type ReactNode } from 'react'
import { closeDialog } from '../state/dialogs.ts'
import { Button, IconButton } from './Button.tsx'

interface DialogProps {
  title: string
  wide?: boolean
  children: ReactNode
}

export function Dialog({ title, wide, children }: DialogProps): ReactNode {
  const id = useId()
  const dialog = useRef<HTMLDialogElement>(null)
  useLayoutEffect(() => {
    const element = dialog.current!
    element.showModal()
    element.querySelector<HTMLElement>('input, select, textarea')?.focus()
    // Closing, unlike removal, gives the focus back to where it was.
    return () => element.close()
  }, [])
  return (
    <dialog
      ref={dialog}
      className={wide ? 'dialog wide' : 'dialog'}
      aria-labelledby={id}
      onCancel={closeDialog}
      // In a search field the browser would only clear the text.
      onKeyDown={({ key }) => key === 'Escape' && closeDialog()}
    >
      <div className="row">
        <h2 id={id} className="spacer">
          {title}
        </h2>
        <IconButton icon={X} label="Close" onClick={closeDialog} />
      </div>
      {children}
    </dialog>
  )
}

/** The foot of a dialog's form. */
export function SubmitRow({ label, disabled }: { label: string; disabled?: boolean }): ReactNode {
  return (
    <div className="row dialog-foot">
      <Button onClick={closeDialog}>Cancel</Button>
      <Button type="submit" variant="primary" disabled={disabled}>
        {label}
      </Button>
    </div>
  )
}

/** The foot of a dialog whose changes apply as they are made. */
export function DoneRow(): ReactNode {
  return (
    <div className="row dialog-foot">
      <Button variant="primary" onClick={closeDialog}>
        Done
      </Button>
    </div>
  )
}
