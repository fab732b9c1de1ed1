// Package optimizer finds the feasible settings with the least interference,
// and proves how near the best they are. It does no I/O, and a seed gives the
// same plan on any number of cores.
//
// The search never looks at single links. A problem boils the radio tables down
// to demands, for coverage, and blocks, for interference; a cover and a
// reception keep count of them as levels change. Demands come in groups of 64
// neighbouring points, with a bit for each. Interference is all that is received
// less the strongest signal, and only the latter needs blocks.
//
// GATPC founds some plans, more of them if they end far apart, and breeds them on
// large blocks (gatpc.go). Where APs reach far it uses a sample of the demands,
// which gains those that a generation has missed.
//
// A founder gets its shape, the APs that are to serve, from a tabu search (tabu.go).
// That takes a few demands one by one and counts interference in pairs of APs, so
// a scoreboard can know the worth of every move before it is made.
//
// Mutation is simulated annealing: a trial changes one AP or hands its cell to a
// neighbour, repairs coverage at the least cost, and lowers the neighbours.
// Crossover tries a mate's levels east of a random line, as the paper does, and
// then in discs around each AP where the two differ, so a large floor collects
// the best of every region. A target below 100% becomes a price on each missed
// point. The fittest plans are settled on all demands and small blocks, and
// scored against the exact tables.
//
// The paper's own algorithm (paper.go) is the baseline. Where its text is open,
// parents are chosen by binary tournament, a mutation switches off one AP as in
// Algorithm 3, and lines 11, 13 and 16 of Algorithm 1 mean the same point.
package optimizer
