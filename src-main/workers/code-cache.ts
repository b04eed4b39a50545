// Node's compile cache holds a file's top level alone, so every start would compile each function that it calls. The build
// keeps the bytecode that a few studies leave behind, and importing this module has the thread take its chunks from there.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { basename, dirname, join } from 'node:path'
import { cachedDataVersionTag } from 'node:v8'
import { Script } from 'node:vm'

const BUILD = import.meta.dirname
/** By file, while `recordCode` is in force. */
let recorded: Map<string, Script> | undefined

/** The tag stands for V8's version, its flags and the processor. Under another, Node loads the chunk in its own way. */
const cacheOf = (file: string): string => join(BUILD, '..', 'code-cache', `${cachedDataVersionTag()}`, basename(file))

const { extensions } = createRequire(import.meta.filename)
const loadByNode = extensions['.js']
extensions['.js'] = (module, filename) => {
  const cache = cacheOf(filename)
  if (dirname(filename) !== BUILD || !(recorded || existsSync(cache))) return loadByNode(module, filename)
  const source = `(function (exports, require, module, __filename, __dirname) {${readFileSync(filename, 'utf8')}\n})`
  const script = new Script(source, { filename, cachedData: recorded ? undefined : readFileSync(cache) })
  recorded?.set(filename, script)
  script.runInThisContext()(module.exports, (id: string) => module.require(id), module, filename, BUILD)
}

/** For the chunks that are loaded from now on. The function that it returns saves what they have compiled by then. */
export function recordCode(): () => void {
  const scripts = (recorded = new Map<string, Script>())
  return () => {
    for (const [file, script] of scripts) {
      mkdirSync(dirname(cacheOf(file)), { recursive: true })
      writeFileSync(cacheOf(file), script.createCachedData())
    }
  }
}
