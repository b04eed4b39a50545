import assert from 'node:assert/strict'
import { test } from 'node:test'
import { describeProblem } from '../../src-solver/network/problems.ts'
import { requireUsable } from '../../src-solver/network/validate.ts'
import { readText, refusal, RING } from '../formats/support.ts'

function assertProblems(problems, patterns) {
  const described = problems.map(describeProblem)
  assert.equal(described.length, patterns.length, described.join('\n'))
  patterns.forEach((pattern, k) => assert.match(described[k], pattern))
}

test('all faults are reported at once, with table, row and line', () => {
  const broken = RING.replace('2 2 50', '2 2 NaN')
    .replace('0.9;\n]', '0.9;\n  3 7 0 0 0 0 1 1 0 230 1 1.1 0.9; 8 1 5 0 0 0 1 1 0 230 1 1.1 0.9\n]')
    .replace('1 70 0 90', '1 70 90')
    .replace('100 10;', '100 110;')
    .replace('2 3 0.02', '2 99 0.02')
    .replace('0.03 0.3', '0 0')
  assertProblems(refusal(() => readText(broken)).problems, [
    /^line 11, gen row 1: The row is too short: it has 9 values where others have 10/,
    /^line 6, bus row 2: Pd is NaN/,
    /^line 8, bus row 4: Bus 3 is a duplicate: row 3/,
    /^line 8, bus row 4: The bus type is 7/,
    /^line 16, branch row 2: .*bus 99, which is missing/,
    /^line 17, branch row 3: .*zero impedance/,
    /^line 12, gen row 2: Pmin \(110\) is above Pmax \(100\)/,
    /^line 8, bus row 5: Bus 8 is an island.*5 MW of load and no generator/,
  ])
})

test('a row keeps its line when statements move it', () => {
  const moved = `${RING.replace('0.03 0.3', '0 0')}mpc.branch(1, :) = [];\nmpc.branch = [mpc.branch; 1 9 0 1 0 0 0 0 0 0 1 0 0];`
  assertProblems(refusal(() => readText(moved)).problems, [/^line 16, branch row 2/, /^line 23, branch row 3/])
})

test('a flood of faults is cut short', () => {
  const { problems } = refusal(() => readText(`${RING}mpc.bus = NaN(5000, 13);`))
  assert.equal(problems.length, 201)
  assert.match(problems.at(-1).message, /more problems are not listed/)
})

const ERRORS = [
  ['mpc.baseMVA = 0;', /baseMVA must be one positive number/],
  ['mpc.bus = mpc.bus(:, 1:12);', /line 5, bus row 1: .*12 values and need 13/],
  ["mpc.branch = 'none';", /branch table: Expected numbers/],
  ['mpc.bus(3, 1) = 2.5;', /bus row 3: The bus number is 2.5/],
  ['mpc.gen(2, 1) = 4;', /line 11, gen row 2: .*bus 4, which is missing/],
  ['mpc.gen(2, 8) = NaN;', /status is NaN/],
  ['mpc.branch(1, 4) = Inf;', /x is Inf/],
  ['mpc.bus = []; mpc.bus3p = 1;', /no buses but three-phase/],
  ['mpc.gencost = [2 0 0 2 20 0; 2 0 0 2 20 0; 2 0 0 2 1,5 0];', /row 3: The row is too long.*decimals need a point/],
]

for (const [statement, message] of ERRORS) {
  test(`${statement} is an error`, () => assert.match(refusal(() => readText(RING + statement)).message, message))
}

const DC_LINE = 'mpc.dcline = [1 3 1 5 5 0 0 1 1 0 9 -9 9 -9 9 0 0];'
const USES = {
  flow: { optimisation: false, dcLines: false },
  opf: { optimisation: true, dcLines: false },
  dc: { optimisation: false, dcLines: true },
}

/** A statement, the warnings that it brings, and the uses that it rules out. */
const WARNINGS = [
  ['mpc.gencost = [];', [], []],
  ['mpc.gen(1, [4 9]) = Inf; mpc.gen(1, [5 10]) = -Inf; mpc.branch(1, 3:4) = -0.1;', [], []],
  ['mpc.gen(2, [1 2 8]) = [9 NaN 0];', [/missing.*out of service/, /Pg is NaN.*out of service/], []],
  ['mpc.branch(1, [3 4 11]) = 0;', [/zero impedance.*out of service/], []],
  ['mpc.bus(3, 2) = 4; mpc.branch(2, 3:4) = 0;', [/zero impedance.*out of service/, /80 MW of load is not served/], []],
  ['mpc.branch(1:2, 11) = 0;', [/Bus 2 is an island.*own generation and no reference/], []],
  ['mpc.bus(1, 2) = 2;', [/no reference bus/], []],
  ['mpc.gen(:, 8) = 0;', [/No generator is in service/], []],
  ["mpc.bus_name = {'a'};", [/bus_name is not used/], []],
  ['mpc.A = [1 0];', [/user constraints.*not modelled/], []],
  ['mpc.gencost = [1 0 0 3 0 0 1 9 2 10; 2 0 0 1 0 0 0 0 0 0];', [/not convex/], []],
  ['mpc.bus(2, 13) = 1.2;', [/line 6, bus row 2: Vmin \(1.2\) is above Vmax \(1.1\).*only a power flow/], ['opf']],
  ['mpc.gen(1, 4) = NaN;', [/Qmax is NaN/], ['opf']],
  ['mpc.branch(1, [6 12 13]) = [-5 10 -10];', [/rateA is -5/, /angmin \(10\) is above/], ['opf']],
  ['mpc.gencost(2, :) = [];', [/1 cost rows for 2 generators/], ['opf']],
  ['mpc.gencost(:, [1 4]) = [3 3; 2 4];', [/cost model is 3/, /NCOST of 4 needs 4/], ['opf']],
  ['mpc.branch(1, 2) = 1;', [/Both ends/], ['flow', 'opf', 'dc']],
  [DC_LINE, [/a DC line, which is ignored unless/], []],
  [`${DC_LINE} mpc.dcline(2) = 8;`, [/ignored unless/, /bus 8, which is missing.*cannot be switched on/], ['dc']],
]

for (const [statement, messages, ruledOut] of WARNINGS) {
  test(`${statement} reads, and rules out ${ruledOut.join(', ') || 'nothing'}`, () => {
    const { powerCase, warnings } = readText(RING + statement)
    assertProblems(warnings, messages)
    for (const [name, use] of Object.entries(USES)) {
      if (ruledOut.includes(name))
        assert.equal(refusal(() => requireUsable(powerCase, use)).problems[0].severity, 'error')
      else requireUsable(powerCase, use)
    }
  })
}
