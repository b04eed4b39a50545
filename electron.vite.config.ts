import react from '@vitejs/plugin-react'
import { execFileSync } from 'node:child_process'
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { defineConfig } from 'electron-vite'
import type { Plugin } from 'vite'

/** electron-vite declares `require` in each chunk that mentions it, even where a library such as fflate has its own. */
const withoutRequireShim: Plugin = {
  name: 'without-require-shim',
  configResolved({ plugins }) {
    for (const plugin of plugins) if (plugin.name === 'vite:esm-shim') delete plugin.renderChunk
  },
}

/** The bundles hold others' code, whose licences must travel with it. */
const license = { fileName: 'third-party-licenses.md' }

/**
 * Node spends about a millisecond on each file, and the bundler would make eighty of what a run loads. Each of these takes
 * the modules that it names, with all that they import and that no earlier one has. A worker loads `engine`, a study's
 * worker `common` and `study-worker` too, and the command line all but that.
 */
const CHUNKS = {
  engine: ['regions/region', 'regions/messages', 'kernel/garbage'],
  common: [
    ...['network/validate', 'network/region-limit', 'powerflow/violations', 'scenarios/limits', 'scenarios/choice'],
    ...['regions/attempt', 'regions/split-grid', 'regions/partition/assign-regions', 'runtime/describe-result'],
    ...['studies/common/verdict', 'studies/common/json', 'studies/outages/packing', 'studies/secure/strain'],
  ],
  formats: ['formats/open-case', 'formats/read-table', 'formats/outages/read-outages'],
  studies: ['studies/run-study', 'studies/report', 'studies/common/named-json'],
  'study-worker': ['study-worker'],
}
const groups = Object.entries(CHUNKS).map(([name, modules], k, { length }) => ({
  name,
  test: (id: string) => modules.some((module) => id.replaceAll('\\', '/').endsWith(`/src-solver/${module}.ts`)),
  priority: length - k,
}))

/** A module that a worker shares with `studies` or `formats` lands in those, and every worker would then load them whole. */
const leanWorkers: Plugin = {
  name: 'lean-workers',
  generateBundle(_, bundle) {
    for (const chunk of Object.values(bundle)) {
      if (chunk.type !== 'chunk' || chunk.name !== 'study-worker') continue
      const heavy = chunk.imports.find((file) => /^(studies|formats)-/.test(file))
      if (heavy) this.error(`A study's worker would load ${heavy}. List what they share under \`common\` in CHUNKS.`)
    }
  },
}

/** The chunks are CommonJS, as V8 gives out the code that a script has compiled on its way, and not a module's. */
const withCodeCache: Plugin = {
  name: 'with-code-cache',
  generateBundle() {
    this.emitFile({ type: 'asset', fileName: 'package.json', source: '{ "type": "commonjs" }\n' })
  },
  writeBundle({ dir }) {
    rmSync(join(dir!, '../code-cache'), { recursive: true, force: true })
    execFileSync(process.execPath, [join(dir!, 'train-entry.js')], { cwd: dir, stdio: 'pipe' })
  },
}

export default defineConfig({
  main: {
    plugins: [withoutRequireShim, leanWorkers, withCodeCache],
    build: {
      target: 'node20',
      license,
      rolldownOptions: {
        input: {
          // The first, so that every entry requires the code cache before any chunk.
          cli: 'src-main/cli/main.ts',
          desktop: 'src-main/desktop/main.ts',
          'train-entry': 'src-main/cli/train-entry.ts',
          library: 'src-main/library/index.ts',
          'utility-entry': 'src-main/workers/utility-entry.ts',
          'thread-entry': 'src-main/workers/thread-entry.ts',
          'task-entry': 'src-main/threads/task-entry.ts',
          'run-entry': 'src-main/threads/run-entry.ts',
          'service-entry': 'src-main/threads/service-entry.ts',
        },
        output: {
          format: 'cjs',
          entryFileNames: '[name].js',
          // Chunks lie beside the entries: modules find the workers and the package by their own location.
          chunkFileNames: '[name]-[hash].js',
          codeSplitting: { groups },
          // Every start reads these. Node takes ASCII as it is, where one other character has it decode the whole file.
          comments: false,
          minify: { compress: false, mangle: false, codegen: { removeWhitespace: true, asciiOnly: true } },
        },
      },
    },
  },
  preload: {
    build: {
      target: 'node20',
      rolldownOptions: {
        input: { preload: 'src-main/desktop/preload.ts' },
        // A sandboxed preload script cannot be an ES module.
        output: { format: 'cjs', entryFileNames: '[name].cjs' },
      },
    },
  },
  renderer: {
    root: 'src-renderer',
    plugins: [react()],
    worker: { format: 'es' },
    build: {
      target: 'chrome130',
      license,
      minify: true,
      // The content security policy admits no data: fonts or scripts.
      assetsInlineLimit: 0,
      chunkSizeWarningLimit: 2000,
      rolldownOptions: { input: 'src-renderer/index.html' },
    },
  },
})
