import { create } from 'zustand'

export type Theme = 'light' | 'dark'
export type ThemeChoice = Theme | 'system'

const STORAGE_KEY = 'theme'
const systemIsDark = matchMedia('(prefers-color-scheme: dark)')

export const useTheme = create<{ choice: ThemeChoice; theme: Theme }>(() => ({ choice: 'system', theme: 'light' }))

export function chooseTheme(choice: ThemeChoice): void {
  localStorage.setItem(STORAGE_KEY, choice)
  applyTheme(choice)
}

export function startTheme(): void {
  const stored = localStorage.getItem(STORAGE_KEY)
  applyTheme(stored === 'light' || stored === 'dark' ? stored : 'system')
  systemIsDark.addEventListener('change', () => applyTheme(useTheme.getState().choice))
}

function applyTheme(choice: ThemeChoice): void {
  const theme = choice === 'system' ? (systemIsDark.matches ? 'dark' : 'light') : choice
  document.documentElement.dataset.theme = theme
  useTheme.setState({ choice, theme })
}
