package radio

import (
	"fmt"
	"math"
	"runtime"
	"runtime/debug"

	"tpcd/internal/layout"
)

// maxLinks bounds the tables at about 1.2 GB, however much memory there is.
const maxLinks = 200_000_000

// checkSize refuses tables that are not built yet, if they and a search on them
// would not fit in memory beside takenBytes.
func (t *Tables) checkSize(takenBytes float64) error {
	aps, links := t.Layout().APs, 0
	inSquare := func(j int) float64 {
		columns, rows := t.square(aps[j])
		return float64(columns.size() * rows.size())
	}
	for j := range aps {
		links += int(inSquare(j))
	}
	if links > maxLinks {
		return fmt.Errorf("the APs reach too many points: %d million links, and the limit is %d million; %s", links/1e6, int(maxLinks/1e6), shrinkAdvice)
	}
	if checkMemory(takenBytes+t.estimateBytes(inSquare)) == nil {
		return nil
	}

	// Obstacles and patterns may leave far fewer links. A few APs tell how many.
	const samples = 16
	b, kept, possible := t.newBuilder(compare(nil, t)), 0.0, 1.0
	for j := 0; j < len(aps); j += 1 + len(aps)/samples {
		kept, possible = kept+b.build(aps[j]).links(), possible+inSquare(j)
	}
	return checkMemory(takenBytes + t.estimateBytes(func(j int) float64 { return inSquare(j) * kept / possible }))
}

const shrinkAdvice = "raise area.grid (twice the spacing gives a quarter of the links) or split the site"

// CheckRoom reports an error if the memory that the process may use is too little
// for the tables of one band, a search on them, and so many more bytes.
func (t *Tables) CheckRoom(moreBytes float64) error { return checkMemory(t.plannedBytes() + moreBytes) }

func (t *Tables) plannedBytes() float64 {
	return t.estimateBytes(func(j int) float64 { return t.reaches[j].links() })
}

func checkMemory(bytes float64) error {
	const programBytes, mib = 30 << 20, 1 << 20
	if limit := float64(debug.SetMemoryLimit(-1)); programBytes+bytes > limit {
		return fmt.Errorf("this layout needs about %.0f MiB of memory, and tpcd may use %.0f MiB; allow it more, %s",
			(programBytes+bytes)/mib, limit/mib, shrinkAdvice)
	}
	return nil
}

// estimateBytes returns about what the tables and a search on them take at their
// peak, if each AP has so many links.
func (t *Tables) estimateBytes(links func(ap int) float64) float64 {
	const perCell, perStrip, perTile, perLink = 60, 56, 8, 6.5
	bytes := perCell * float64(t.grid.Cells())
	for j, ap := range t.Layout().APs {
		_, rows := t.square(ap)
		bytes += float64(perStrip*rows.size()+perTile*t.grid.tiers()*(t.grid.tilesAcross()+2)) + perLink*links(j) + t.searchBytes(ap, links(j))
	}
	return bytes
}

// searchBytes follows how the optimizer boils an AP's links down: to a word for
// each 64 neighbouring points and each level at which some begin to hear it, and
// to a bounded number each of blocks, of overlaps with other APs' levels, and of
// sampled links for each core.
func (t *Tables) searchBytes(ap layout.AP, links float64) float64 {
	const perWord, perLevel, perBlock, mostBlocks = 64, 100, 28, 2600
	const perPair, mostOverlaps, sampledPoints, mostSampled, mostWorkers = 8, 20_000, 130, 5000, 22
	// Across 8 points the path loss grows by this much, on average over a disc.
	spreadDB := 70 * t.Layout().Propagation.Exponent / math.Sqrt(links/math.Pi+1)
	levels := float64(ap.TopLevel())
	words := links / 64 * min(1+spreadDB/max(ap.PowerStepDB, 1e-3), levels, 64)
	heardAtAPoint, cores := links*float64(len(t.reaches))/float64(t.grid.Cells()), float64(min(runtime.GOMAXPROCS(0), mostWorkers))
	pairs := min(levels*levels*heardAtAPoint, mostOverlaps) + cores*min(sampledPoints*heardAtAPoint, mostSampled)
	return perWord*words + perLevel*levels + perBlock*min(links/5, mostBlocks) + perPair*pairs
}

func (r reach) links() (links float64) {
	for _, strip := range r.strips {
		links += float64(len(strip.Gains))
	}
	return links
}
