import assert from 'node:assert/strict'
import { test } from 'node:test'
import { read, ringCase, tieline, write } from './run-cli.ts'

write('letter.m', 'Dear colleague,\nthe case follows tomorrow.\n')
write('missing-bus.m', ringCase({ lastTo: 99 }))
write('no-costs.m', ringCase({ costs: false }))
write('ring.m', ringCase())
write('loads.csv', 'probability,2,77\n1,20,20\n')

for (const [name, words, message] of [
  ['a file that is no case', 'solve letter.m --json', /^error: letter\.m.*MATPOWER/s],
  ['a branch to a missing bus', 'inspect missing-bus.m', /line 15, branch row 4: .*bus 99/],
  ['a case without costs', 'solve no-costs.m --json', /^error: .*gencost/m],
  ['a file that does not exist', 'powerflow nowhere.m', /no file "nowhere\.m".*ieee14/],
  ['a scenario table for another case', 'solve ring.m --scenarios loads.csv', /loads\.csv.*77/s],
  ['an unknown flag', 'solve ring.m --scenario 5', /unknown option.*Did you mean --scenarios/s],
  ['an unknown command', 'slove ring.m', /Did you mean solve/],
  ['a missing argument', 'solve', /missing required argument 'case'/],
  ['contradictory flags', 'solve ring.m --paper --method central', /--paper is a form of ADMM/],
]) {
  test(`${name} gets its cause and status 2, and no stack trace`, async () => {
    const { status, stdout, stderr } = await tieline(words)
    assert.match(stderr, message)
    assert.doesNotMatch(stderr, /^\s+at |TIELINE_DEBUG/m)
    assert.deepEqual([status, stdout], [2, ''])
  })
}

for (const [words, message] of [
  ['--out nowhere/out.xlsx', /folder .*nowhere does not exist/],
  ['--out out.pdf', /end its name in \.xlsx/],
  ['--out ./ring.m', /also reads that file/],
  ['--study nowhere/runs.tieline', /folder .*nowhere does not exist/],
  ['--study ring.m', /ring\.m/],
]) {
  test(`${words} is refused before the solve begins, and the case is left as it was`, async () => {
    const { status, stdout, stderr } = await tieline(`solve ring.m ${words}`)
    assert.match(stderr, /^error: [^\n]*\n$/)
    assert.match(stderr, message)
    assert.deepEqual([status, stdout, String(read('ring.m'))], [2, '', ringCase()])
  })
}
