import { Router } from './router.ts'
import type { Placement, Route, Topology } from './topology.ts'

/** Up to this many links, each is found by an exact search, and again once the others are known. */
const THOROUGH_LINKS = 800
const MOST_TRADES = 8
const MOST_TRADING_WORK = 2e6

/** Orthogonal routes that keep clear of bars, labels and other buses' ports, and of each other where there is room. */
export function routeLinks(topology: Topology, placement: Placement, router?: Router): Route[] {
  const { from, to } = topology
  const thorough = from.length <= THOROUGH_LINKS
  router ??= new Router(topology, placement, thorough)
  const span = Array.from(from, (a, link) => {
    return Math.abs(placement.x[a] - placement.x[to[link]]) + Math.abs(placement.y[a] - placement.y[to[link]])
  })
  const order = [...span.keys()].sort((a, b) => span[a] - span[b])
  const routes: Route[] = span.map(() => [])
  for (let pass = 0; pass < (thorough ? 2 : 1); pass++) {
    for (const link of order) {
      router.occupy(routes[link], -1)
      routes[link] = router.search(link)
      router.occupy(routes[link], 1)
    }
  }
  if (thorough) for (let pass = 0; pass < 2; pass++) tradePorts(topology, routes, router)
  return routes
}

/** Two lines of one bus often cross only because each has the port that the other wants. */
function tradePorts({ from, to, slots }: Topology, routes: Route[], router: Router): void {
  const linksAt: number[][] = Array.from(slots, () => [])
  from.forEach((bus, link) => new Set([bus, to[link]]).forEach((end) => linksAt[end].push(link)))
  for (const links of linksAt) {
    if (router.work > MOST_TRADING_WORK) return
    for (const first of links) {
      // The pairs at a hub grow with the square of its lines.
      for (const second of links.slice(0, MOST_TRADES)) if (first !== second) reroute([first, second], routes, router)
    }
  }
}

/** Lifts some links, makes a change, and routes them afresh in order. Unless that is cheaper, all is put back. */
export function reroute(
  links: number[],
  routes: Route[],
  router: Router,
  change?: { make(): void; undo(): void },
): void {
  let saving = 0
  for (const link of links) {
    router.occupy(routes[link], -1)
    saving += router.price(routes[link])
  }
  change?.make()
  const fresh: Route[] = []
  while (fresh.length < links.length && saving > 0) {
    const route = router.search(links[fresh.length])
    saving -= router.price(route)
    router.occupy(route, 1)
    fresh.push(route)
  }
  if (saving > 0) return links.forEach((link, k) => (routes[link] = fresh[k]))
  for (const route of fresh) router.occupy(route, -1)
  change?.undo()
  for (const link of links) router.occupy(routes[link], 1)
}
