import { readCase } from '../src-solver/formats/read-case.ts'
import { readScenarioTable } from '../src-solver/formats/read-table.ts'
import { writeCase } from '../src-solver/formats/write-case.ts'

const REPEATS = 3

/** A figure between 0 and `scale` with the digits that published cases have. */
function figure(k: number, scale: number, decimals: number): string {
  return (((k * 0.618033988749895) % 1) * scale).toFixed(decimals)
}

function table(name: string, rows: number, cellsOf: (row: number) => (string | number)[], brackets = '[]'): string {
  const lines = Array.from({ length: rows }, (_, row) => `\t${cellsOf(row + 1).join('\t')};\n`)
  return `mpc.${name} = ${brackets[0]}\n${lines.join('')}${brackets[1]};\n`
}

/** A solved ring with chords, with names, and with the kW conversion that distribution cases end in. */
function caseFile(buses: number): Buffer {
  const units = buses / 8
  const zeros = (count: number): number[] => Array<number>(count).fill(0)
  const flows = (k: number): string[] => [1, 2, 3, 4].map((side) => `-${figure(k * side, 300, 4)}`)
  const parts = [
    "function mpc = ring\nmpc.version = '2';\nmpc.baseMVA = 100;\n",
    table('bus', buses, (k) => [
      k,
      k === 1 ? 3 : 1,
      figure(k, 9e4, 2),
      figure(k, 2e4, 2),
      0,
      0,
      1,
      1.0123456,
      figure(k, 30, 6),
      230,
      1,
      1.1,
      0.9,
    ]),
    table('gen', units, (k) => [8 * k, figure(k, 400, 2), 0, 'Inf', '-Inf', 1.02, 100, 1, 500, 0, ...zeros(11)]),
    table('branch', 1.25 * buses, (k) => [
      (k % buses) + 1,
      ((k + (k > buses ? 50 : 1)) % buses) + 1,
      figure(k, 0.01, 6),
      `1.${k}e-02`,
      figure(k, 0.2, 5),
      250,
      0,
      0,
      0,
      0,
      1,
      -360,
      360,
      ...flows(k),
    ]),
    table('gencost', units, (k) => [2, 0, 0, 3, figure(k, 0.1, 4), figure(k, 40, 3), 0]),
    table('bus_name', buses, (k) => [`'SUBSTATION ${k}'`], '{}'),
    'define_constants;\nmpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;\n',
  ]
  return Buffer.from(parts.join(''))
}

function historyFile(hours: number, buses: number): Buffer {
  const row = (first: string | number, cell: (bus: number) => string | number): string =>
    `${first},${Array.from({ length: buses }, (_, bus) => cell(bus + 1)).join(',')}\n`
  const rows = Array.from({ length: hours }, (_, hour) => row(hour, (bus) => figure(hour * buses + bus, 90, 3)))
  return Buffer.from(row('hour', (bus) => bus) + rows.join(''))
}

async function report(task: string, bytes: number, run: () => unknown): Promise<void> {
  const times: number[] = []
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    const start = performance.now()
    await run()
    times.push((performance.now() - start) / 1000)
  }
  const seconds = times.sort((a, b) => a - b)[Math.floor(REPEATS / 2)]
  console.log(
    `| ${task} | ${(bytes / 1e6).toFixed(1)} | ${seconds.toFixed(2)} | ${(bytes / 1e6 / seconds).toFixed(0)} |`,
  )
}

console.log(`| Task | MB | Seconds (median of ${REPEATS}) | MB/s |\n|---|--:|--:|--:|`)
for (const buses of [28_000, 56_000, 112_000]) {
  const file = caseFile(buses)
  await report(`Read and validate ${buses.toLocaleString('en-US')} buses`, file.length, () => readCase(file, 'ring.m'))
}
const { powerCase } = readCase(caseFile(112_000), 'ring.m')
await report('Write 112,000 buses', writeCase(powerCase).length, () => writeCase(powerCase))
const history = historyFile(8760, 300)
await report('Read 8,760 hours of 300 loads (CSV)', history.length, () =>
  readScenarioTable(history, 'year.csv', powerCase),
)
