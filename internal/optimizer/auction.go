package optimizer

const (
	askedOpened = 8 // about how many groups of opened demands an auction looks at
	// fixedRaiseCost, a share of an AP's cost at full power, favours one large
	// step over many small ones.
	fixedRaiseCost = 0.04
	mostNoise      = 1.5 // the share by which luck may raise a bidder's merit
)

// auction is where the APs bid for the unmet demands, to find the best raise.
type auction struct {
	bidders  []bidder
	bidderOf []int32 // for each AP, one more than its place in bidders; 0 between auctions
	bids     []bid
	offers   []int64 // for each level of one bidder; 0 between uses
}

type bidder struct {
	ap     int
	most   int64 // the weight that it could meet at its top level
	lowest int32 // no slot below this one meets any
	latest int32 // its last bid, or −1
}

// bid is the unmet demands of one group that one AP could meet.
type bid struct {
	demands uint64
	weight  int64 // of each
	first   int32 // the AP's first option in that group
	earlier int32 // the AP's bid before this one, or −1
}

// raise is a higher level for an AP.
type raise struct {
	ap, level   int
	merit       float64
	pointsPerMW float64
}

func newAuction(s *network) auction {
	return auction{bidderOf: make([]int32, len(s.aps)), offers: make([]int64, 1<<s.levelBits)}
}

// bestRaise returns the raise that does most for the opened demands for its
// cost, give or take some noise. Its AP is −1 if there is none. boldMW is added
// to each cost, which favours one large step over many small ones.
func (w *walker) bestRaise(barred int, boldMW float64) raise {
	w.collectBids()
	best := raise{ap: -1}
	for _, b := range w.auction.bidders {
		w.auction.bidderOf[b.ap] = 0
		level, costs := w.levels[b.ap], w.costMW[w.slot(b.ap, 0):][:w.aps[b.ap].top+1]
		lowest := max(w.levelOf(b.lowest), level+1)
		if b.ap == barred || lowest >= len(costs) {
			continue
		}
		paidMW := costs[level]
		if w.origin != nil && w.origin[b.ap] == level {
			paidMW -= w.changePriceMW
		}
		fixedMW, noise := fixedRaiseCost*costs[len(costs)-1]+boldMW, 1+mostNoise*w.rng.Float64()
		if noise*float64(b.most) <= best.merit*(costs[lowest]-paidMW+fixedMW) {
			continue
		}
		offers, gained := w.offers(b), 0.0
		for raised := lowest; raised < len(costs); raised++ {
			gained += float64(offers[raised])
			if costMW := costs[raised] - paidMW; noise*gained > best.merit*(costMW+fixedMW) {
				best = raise{b.ap, raised, noise * gained / (costMW + fixedMW), gained / costMW}
			}
		}
		clear(offers)
		w.cover.work += int64(len(costs)-lowest) + 10
	}
	return best
}

// collectBids asks only a sample of the opened groups, if they are many.
func (w *walker) collectBids() {
	a, opened := &w.auction, w.opened.list
	a.bidders, a.bids = a.bidders[:0], a.bids[:0]
	stride := 1 + len(opened)/askedOpened
	for i := w.rng.IntN(stride); i < len(opened); i += stride {
		state, sources := w.states[opened[i]], w.demands.sources.of(opened[i])
		weight := state.weight * int64(stride)
		for _, src := range sources {
			demands, ap := src.demands&state.unmet, w.apOf(src.slot)
			if demands == 0 {
				continue
			}
			if a.bidderOf[ap] == 0 {
				a.bidders = append(a.bidders, bidder{ap: ap, lowest: src.slot, latest: -1})
				a.bidderOf[ap] = int32(len(a.bidders))
			}
			b := &a.bidders[a.bidderOf[ap]-1]
			a.bids = append(a.bids, bid{demands, weight, src.first, b.latest})
			b.most, b.lowest, b.latest = b.most+weight*count(demands), min(b.lowest, src.slot), int32(len(a.bids)-1)
		}
		w.cover.work += int64(len(sources))
	}
	w.cover.work += int64(3*len(a.bids) + 6*len(a.bidders) + 20)
}

// offers returns the weight that a bidder would newly meet at each level.
func (w *walker) offers(b bidder) []int64 {
	offers, options, work := w.auction.offers, w.demands.options.items, int64(0)
	for i := b.latest; i >= 0; i = w.auction.bids[i].earlier {
		bid := w.auction.bids[i]
		for k, rest := bid.first, bid.demands; rest != 0; k++ {
			offers[int(options[k].slot)&(len(offers)-1)] += bid.weight * count(rest&options[k].demands)
			rest &^= options[k].demands
			work++
		}
		work += 6
	}
	w.cover.work += work
	return offers
}
