// Compiles the AssemblyScript kernels into a module that holds the WebAssembly bytes, so that the solver needs no file.
import asc from 'assemblyscript/asc'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'

const folder = join(import.meta.dirname, '../src-solver/kernel')
const flags =
  '-O3 --noAssert --lowMemoryUnused --runtime stub --use abort= --importMemory --sharedMemory --maximumMemory 32768 --outFile kernel.wasm'

async function compile(features: string): Promise<string> {
  let binary: Uint8Array | undefined
  const words = ['assembly/index.ts', '--baseDir', folder, '--enable', features, ...flags.split(' ')]
  const { error, stderr } = await asc.main(words, {
    writeFile(_name, contents) {
      if (typeof contents !== 'string') binary = contents
    },
  })
  if (error || !binary) {
    console.error(stderr.toString())
    process.exit(1)
  }
  return Buffer.from(binary).toString('base64')
}

writeFileSync(
  join(folder, 'kernel.generated.ts'),
  `export const FUSED_KERNEL: string = '${await compile('simd,threads,relaxed-simd')}'\n` +
    `export const PLAIN_KERNEL: string = '${await compile('simd,threads')}'\n`,
)
