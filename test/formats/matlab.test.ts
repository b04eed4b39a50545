import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { BUS, GEN } from '../../src-solver/network/case.ts'
import { columnOf, content, readText, refusal, RING, rowsOfX } from './support.ts'

// prettier-ignore
const RESULTS = [
  ['x = [50/3 -50/3]', [[50 / 3, -50 / 3]]],
  ['x = [1 - 2, 1-2 1 -2 1 + 2 +2 1 -  2]', [[-1, -1, 1, -2, 3, 2, -1]]],
  ['a = 2; x = [a (3) a -a a - a a\' 1 *2]', [[2, 3, 2, -2, 0, 2, 2]]],
  ['x = [-2^2, 2^-1, 2^3^2, 1 + 2 * 3, (1 + 2) * 3, 8 / 4 / 2, -2 ^2]', [[-4, 0.5, 64, 7, 9, 1, -4]]],
  ['x = [1e3 1E-2 .5 5. 1.e1 1d2 -.5 Inf -inf NaN]', [[1000, 0.01, 0.5, 5, 10, 100, -0.5, Infinity, -Infinity, NaN]]],
  ['x = [1, 2, % first\n% 9 9\n\n 3 ... more\n 4;;\n]', [[1, 2], [3, 4]]],
  ['x = [1\n%{\n2\n  %{\n3\n%}\n4\n%}\n5 %{\n6]', [[1], [5], [6]]],
  ['e = 9; x = [1 2;\n3 - 1 4;\n5 -6\n7 e;\n8 2*3;\n1 -  2 0\n]', [[1, 2], [2, 4], [5, -6], [7, 9], [8, 6], [-1, 0]]],
  ['x = 1; # Octave\nx = x + 1', [[2]]],
  ['x = [1 2; 3 4] * [5; 6]', [[17], [39]]],
  ['x = [1 2; 3 4] .* [10 100] + 2./[1; 2]', [[12, 202], [31, 401]]],
  ["x = [1 2; 3 4]'", [[1, 3], [2, 4]]],
  ['a = [1 2; 3 4]; x = [a(:)\', a(3), a(end, 1), a(end)]', [[1, 3, 2, 4, 2, 3, 4]]],
  ['a = [1 2; 3 4]; x = [a, [5; 6]; zeros(1, 2), 7; []]', [[1, 2, 5], [3, 4, 6], [0, 0, 7]]],
  ['x = [1 2; 3 4]; x(x > 2) = 0', [[1, 2], [0, 0]]],
  ['x = [1 2; 3 4; 5 6]; x(x(:, 1) == 3, :) = []', [[1, 2], [5, 6]]],
  ['x = [1 2]; x(end + 1, :) = [3 4]; x(1, 3) = 9', [[1, 2, 9], [3, 4, 0]]],
  ['x = []; x(:, 1) = [1; 2]; x(:, 2) = 1:2', [[1, 1], [2, 2]]],
  ['x = zeros(2); x(:) = 1:2^2', [[1, 3], [2, 4]]],
  ['x = 1:3; x([3 2 1]) = x', [[3, 2, 1]]],
  ['x = [1 2]; y = x; y(1) = 9', [[1, 2]]],
  ['s.a = 1; t = s; t.a(1) = 2; x = s.a', [[1]]],
  ['x = [5:-2:0, 3:1, numel(0:0.1:0.3)]', [[5, 3, 1, 4]]],
  ['x = find(isinf([1; Inf; -Inf]) & [1; 1; 0] | [1; 0; 0])', [[1], [2]]],
  ['x = [round(-2.5) max([1 NaN 3]) min(4, 2) sum([1 2; 3 4]) any([0 1]) all([0 1])]', [[-3, 3, 2, 4, 6, 1, 0]]],
  ['if 0, x = 1; elseif [1 0], x = 2; elseif ~isempty(1) && (1 || nothing), x = 3; else x = 4; end', [[3]]],
  ['x = 0; for k = 1:9\n if k == 2, continue, end\n if k > 4, break, end\n x = x + k;\nend', [[8]]],
  ['[a, ~, c, d, e, f, g] = idx_bus; x = [a c g]', [[1, 3, 3]]],
  ['define_constants; x = [PD BR_STATUS PF ANGMIN MU_PMAX PC1 APF NCOST]', [[3, 11, 14, 12, 22, 11, 21, 4]]],
  ['c = idx_dcline; [n, m] = size(mpc.bus); x = [c.LOSS1 n m]', [[17, 3, 13]]],
  ['x = sparse([1 2 2], [2 1 1], [5 1 2], 2, 3)', [[0, 5, 0], [3, 0, 0]]],
  ["c = {1, 'a'; 2, 'b'}; c{2, 1} = 7; x = repmat(c{2}, 1, 2)", [[7, 7]]],
  ["clc; format long\ndisp('x'); fprintf('%d\\n', 1); y = 1; clear y\nx = 1", [[1]]],
]

for (const [source, expected] of RESULTS) {
  test(`computes ${JSON.stringify(source)}`, () => assert.deepEqual(rowsOfX(source), expected))
}

test('numbers are read to the last bit', () => {
  const spelling = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
    fc.stringMatching(/^-?\d{1,12}\.\d{0,12}$/),
  )
  const check = (numbers) => assert.deepEqual(rowsOfX(`x = [${numbers.join(' ')}]`), [numbers.map(Number)])
  fc.assert(fc.property(fc.array(spelling, { minLength: 50, maxLength: 100 }), check), { seed: 1, numRuns: 50 })
})

test('a table reads the same however its numbers are spelled and its rows are ended', () => {
  const number = fc.stringMatching(/^-?\d{1,18}(\.\d{0,18})?([eE][+-]?\d{1,2})?$/)
  const row = fc.record({
    numbers: fc.array(number, { minLength: 7, maxLength: 7 }),
    gap: fc.constantFrom(' ', '\t', ' \t ', ', '),
    ending: fc.constantFrom(';\n', '\n', ' ;\n\t', '; ', ' % 1 2\n', ';% ]\n', ';\r\n', ';\n\n'),
  })
  const check = (rows) =>
    assert.deepEqual(
      rowsOfX(`x = [\n${rows.map(({ numbers, gap, ending }) => numbers.join(gap) + ending).join('')}];`),
      rows.map(({ numbers }) => numbers.map(Number)),
    )
  // Long enough for the table's size to be estimated.
  fc.assert(fc.property(fc.array(row, { minLength: 150, maxLength: 300 }), check), { seed: 1, numRuns: 15 })
})

test('statements after the tables convert them, in order', () => {
  const { bus, gen } = readText(`${RING}
    [PQ, PV, REF, NONE, BUS_I, BUS_TYPE, ...
      PD, QD] = idx_bus;
    mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD QD]) / 1e1;
    mpc.bus(:, QD) = mpc.bus(:, PD) * sin(acos(0));
    mpc.bus(:, PD) = mpc.bus(:, PD) * 2;
    if 1
      k = find(mpc.gen(:, 10) > 0);
      mpc.gen(k, 9) = mpc.gen(k, 2);
    end
    return
    mpc.bus = [];
    end
    function other
    while 1, end`).powerCase
  assert.deepEqual(columnOf(bus, BUS.loadMw), [0, 10, 16])
  assert.deepEqual(columnOf(bus, BUS.loadMvar), [0, 5, 8])
  assert.deepEqual(columnOf(gen, GEN.pMax), [200, 60])
})

test('cellfun makes names of numbers', () => {
  const source = "mpc.bus_name = cellfun(@num2str, num2cell(mpc.bus(:, 1)), 'UniformOutput', 0);"
  assert.deepEqual(readText(RING + source).powerCase.busNames, ['1', '2', '3'])
})

test('a script, another struct name and version 1 give the same case', () => {
  const expected = content(readText(RING).powerCase)
  const bare = RING.replace(/^.*\n.*\n/, '')
    .replaceAll('mpc.', '')
    .replaceAll(' -360 360', '')
  const forms = [
    RING.replace(/^.*\n/, 'clear all\n'),
    RING.replaceAll('mpc', 'grid'),
    RING.replace('= ring', '= my-ring 2(scale)'),
    bare,
    `function [baseMVA, bus, gen, branch, areas, gencost] = ring\n${bare}`,
    `function [S, bus, gen, branch, areas, gencost] = ring\n${bare.replace('baseMVA', 'S')}`,
  ]
  for (const form of forms) assert.deepEqual(content(readText(form).powerCase), expected)
})

test("version 1's result columns are not taken for limits", () => {
  const solved = RING.replace("'2'", "'1'")
    .replaceAll('-360 360', '7 8 9 10')
    .replace(/(200 0|100 10);/g, '$1 1 2 3 4;')
  const { gen, branch } = readText(solved).powerCase
  assert.deepEqual([...branch.data.subarray(11, 17)], [-360, 360, 7, 8, 9, 10])
  assert.deepEqual([...gen.data.subarray(10, 25)], [...Array(11).fill(0), 1, 2, 3, 4])
  assert.match(readText(RING.replace("'2'", "'1'").replace('-360', '-30')).warnings[0].message, /no angle limits/)
})

const REFUSALS = [
  ['mpc = ext2int(mpc);', /"ext2int" is neither.*savecase/],
  ["eval('mpc.baseMVA = 1')", /"eval"/],
  ['adjust_loads', /"adjust_loads"/],
  ['load more.mat', /builds on "more.mat"/],
  ['while 1, end', /computes more/],
  ['mpc.bus(:, PD) = 0;', /"PD"/],
  ['mpc.bus(:, 3) = [1 2];', /sizes 3 × 1 and 1 × 2/],
  ['x = mpc.bus(4, 1);', /Row 4 does not exist/],
  ['x = mpc.bus(0, 1);', /whole number from 1/],
  ['mpc.branch(1, 4) = sqrt(-1);', /complex/],
  ['x = acos(2);', /complex/],
  ['x = 1 / [1 2];', /whole matrices/],
  ['x = sum(mpc.bus, 2, 1);', /"sum" with 3 arguments/],
  ['try, x = ext2int(mpc); catch, x = 1; end', /"ext2int"/],
  ['f = @(g) g(g); f(f)', /nested too deeply/],
  ['mpc.baseMVA *= 2;', /Expected a value/],
  ["x = 'open", /closing '/],
  ['x = [1 2\nmpc.y = 1;', /no closing "]"/],
  ['x = [#N/A 2\n];', /#N\/A/],
  ['x = [1 −2];', /U\+2212/],
  ['if 1\nx = 1;', /no "end"/],
  ['%{\nx = 1;', /no closing %}/],
  ['x = zeros(1e6, 1e6);', /1,000,000 × 1,000,000 matrix is too large/],
  ['x = 1:1e12;', /too large/],
  ['x = 1:Inf;', /too large/],
  ['mpc.bus(1e9, 1) = 1;', /too large/],
  ["x = (1:1e5)' + (1:1e5);", /too large/],
  ['x = ones(2000) * ones(2000);', /computes more/],
  ["x = 'ab'; for k = 1:99, x = [x x]; end", /computes more/],
  ['for j = 1:1e6, x = zeros(1000); end', /computes more/],
  ['x = 1; for k = 1:99, x = {x}; end', /nested more than 64/],
  [`x = ${'('.repeat(1e5)}1`, /nested more than 64/],
  [`x = ${'['.repeat(1e5)}1`, /nested more than 64/],
  [`x = ${'-'.repeat(1e5)}1`, /nested more than 64/],
  [`x${'.a'.repeat(1e5)} = 1`, /nested more than 64/],
  ['if 1, '.repeat(1e4), /nested more than 64/],
]

for (const [source, message] of REFUSALS) {
  test(`refuses ${JSON.stringify(source.slice(0, 50))} with its line`, () => {
    const [problem] = refusal(() => readText(RING + source)).problems
    assert.match(problem.message, message)
    assert.equal(problem.line, 22)
  })
}

test('a long sum does not exhaust the stack', () => assert.deepEqual(rowsOfX(`x = 0${'+1'.repeat(3e4)}`), [[3e4]]))

test('a row of numbers is read as JavaScript reads each, whatever their form and spacing', () => {
  const number = fc.stringMatching(/^-?\d{1,9}(\.\d{0,9})?(e-?\d)?$/)
  const blanks = fc.constantFrom(' ', '\t', '\t  ', ', ')
  fc.assert(
    fc.property(fc.array(fc.tuple(number, blanks), { minLength: 1, maxLength: 12 }), (cells) => {
      const row = cells.flat().slice(0, -1).join('')
      assert.deepEqual(rowsOfX(`x = [${row}]`), [cells.map(([text]) => Number(text))])
    }),
    { seed: 1 },
  )
})
