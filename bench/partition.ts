// Quality and time of the automatic partition. Each row runs in a new process, as the partition of a real solve does.
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { readCase } from '../src-solver/formats/read-case.ts'
import { assignRegions } from '../src-solver/regions/partition/assign-regions.ts'
import { measure, METIS_CUTS } from '../test/partition/measure.ts'
import { sharedPath } from '../test/support/shared.ts'

const ROWS = [...METIS_CUTS, { name: 'case10000_goc', count: 2 }, { name: 'case10000_goc', count: 32 }]

function printRow({ name, count, metis = '' }) {
  const file = `pglib_opf_${name}.m`
  const { powerCase } = readCase(readFileSync(sharedPath('cases/pglib', file)), file)
  const started = performance.now()
  const assignment = assignRegions(powerCase, { kind: 'count', count })
  const milliseconds = (performance.now() - started).toFixed(0)
  const { cutPairs, pieces, sizes } = measure(powerCase, assignment)
  const buses = `${Math.min(...sizes)} to ${Math.max(...sizes)}`
  console.log(
    `| ${[name, count, cutPairs.length, metis, buses, pieces === count ? 'yes' : 'no', milliseconds].join(' | ')} |`,
  )
}

if (process.argv[2]) printRow(ROWS[process.argv[2]])
else {
  console.log('| Case | Regions | Cut bus pairs | METIS | Buses a region | Connected | ms |')
  console.log('|---|--:|--:|--:|--:|---|--:|')
  for (const row of ROWS.keys()) execFileSync(process.execPath, [import.meta.filename, `${row}`], { stdio: 'inherit' })
}
