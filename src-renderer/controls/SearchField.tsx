import { Search } from 'lucide-react'
import type { ReactNode } from 'react'

interface SearchFieldProps {
  label: string
  placeholder?: string
  value: string
  onChange(value: string): void
}

export function SearchField({ label, placeholder = label, value, onChange }: SearchFieldProps): ReactNode {
  return (
    <span className="input with-unit search">
      <Search className="muted" aria-hidden />
      <input
        type="search"
        data-find
        aria-label={label}
        placeholder={placeholder}
        spellCheck={false}
        value={value}
        onChange={(event) => onChange(event.target.value)}
      />
    </span>
  )
}
