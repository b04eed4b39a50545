// Compiles the AssemblyScript kernels into a module that holds the WebAssembly bytes, so that the solver needs no file.
import asc from 'assemblyscript/asc'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'

const folder = join(import.meta.dirname, '../src-solver/kernel')
const flags =
  '-O3 --noAssert --runtime stub --enable simd,threads --importMemory --sharedMemory --maximumMemory 32768 --outFile kernel.wasm'.split(
    ' ',
  )

let binary: Uint8Array | undefined
const { error, stderr } = await asc.main(['assembly/index.ts', '--baseDir', folder, ...flags], {
  writeFile(_name, contents) {
    if (typeof contents !== 'string') binary = contents
  },
})
if (error || !binary) {
  console.error(stderr.toString())
  process.exit(1)
}
writeFileSync(
  join(folder, 'kernel.generated.ts'),
  `export const KERNEL_BASE64: string = '${Buffer.from(binary).toString('base64')}'\n`,
)
