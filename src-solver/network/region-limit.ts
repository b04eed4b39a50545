export const MAX_REGIONS = 32
