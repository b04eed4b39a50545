import { settingsSchema, type StudySettings } from '../../src-solver/study/settings.ts'

export const DEFAULT_SETTINGS: StudySettings = settingsSchema.parse({})
