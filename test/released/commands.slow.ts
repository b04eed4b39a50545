import { test } from 'node:test'
import { NatsServer, needsNats } from '../broker/nats-server.ts'
import { folder } from '../cli/run-cli.ts'
import { assertCommandKept, pinned, SOLVED } from './pins.ts'

const commands = pinned('commands')

// Version 0.1.0 gave a unit the Q of a DC terminal at its bus too. They share it by their ranges, as in MATPOWER.
const [first, second] = commands['powerflow with DC lines'].json.generators
first.qMvar *= 200 / (200 + 10)
second.qMvar *= 80 / (80 + 10)

for (const [name, pin] of Object.entries<any>(commands)) {
  test(`${name}: tieline ${pin.words}`, () => assertCommandKept(pin, SOLVED))
}

// Its newton priced a limit at a tie's end by one region's pull alone: 1,560 $/h here, where its ADMM gave 54.
// test/regions/tie-shares.test.ts holds such prices to the central solve's.
const operators = pinned('operators')
const { json: share } = operators.newton[2]
for (const { bindingLimits } of [share, share.baseline]) delete bindingLimits[0].shadowPrice

for (const [method, parties] of Object.entries<any>(operators)) {
  test(`the released operators' files give the released JSON by ${method}`, needsNats, async (t) => {
    const server = await NatsServer.open(folder)
    t.after(() => server.kill())
    await Promise.all(parties.map((pin) => assertCommandKept({ ...pin, method }, SOLVED, ` --nats ${server.url}`)))
  })
}
