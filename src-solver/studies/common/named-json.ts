import type { PowerCase } from '../../network/case.ts'
import { equipmentNames } from '../../network/equipment-names.ts'

type Rows = { row: number }[]

interface Listing {
  message?: string
  buses?: { id: number }[]
  generators?: Rows
  branches?: Rows
  dcLines?: Rows
}

/** A result's JSON with the names and ids that the case has for its equipment. */
export function namedJson(json: Listing, powerCase: PowerCase): object {
  const { message, buses, generators, branches, dcLines } = json
  const { busNames, machineIds, circuitIds, branchNames, dcLineNames } = powerCase
  const of = (texts: string[] | undefined, { row }: Rows[number]): string | undefined => texts?.[row - 1] || undefined
  // A large grid's tables are copied only where there are names to add.
  const named = <Item>(
    items: Item[] | undefined,
    texts: unknown,
    namesOf: (item: Item) => object,
  ): Item[] | undefined => (texts ? items?.map((item) => ({ ...item, ...namesOf(item) })) : items)
  return {
    ...json,
    message: message && machineIds ? equipmentNames(powerCase).spelledOut(message) : message,
    buses: named(buses, busNames, (bus) => ({ name: equipmentNames(powerCase).busName(bus.id) || undefined })),
    generators: named(generators, machineIds, (unit) => ({ machineId: of(machineIds, unit) })),
    branches: named(branches, circuitIds ?? branchNames, (branch) => ({
      circuit: of(circuitIds, branch),
      name: of(branchNames, branch),
    })),
    dcLines: named(dcLines, dcLineNames, (line) => ({ name: of(dcLineNames, line) })),
  }
}
