package optimizer

import "slices"

// reception keeps the pooled interference of a plan while its levels change:
// all that is received, less the strongest signal in each block.
type reception struct {
	*network
	blocks *blocks

	levels         plan
	powerMW        []float32
	served         []service
	interferenceMW float64
	work           int64

	// What it takes to go back to the last commit.
	formerLevels   []formerLevel
	formerServices []formerService
	committedMW    float64
}

// service is the strongest signal in a block.
type service struct {
	ap       int32 // −1 if none tops the floor
	signalMW float32
}

type formerLevel struct{ ap, level int }

type formerService struct {
	block int32
	service
}

func newReception(s *network, b *blocks) *reception {
	return &reception{
		network: s, blocks: b,
		levels: make(plan, len(s.aps)), powerMW: make([]float32, len(s.aps)), served: make([]service, len(b.floorMW)),
	}
}

// load takes on a plan from scratch, so no rounding error carries over.
func (r *reception) load(p plan) {
	clear(r.levels)
	clear(r.powerMW)
	r.interferenceMW = 0
	for block, floorMW := range r.blocks.floorMW {
		r.served[block] = service{ap: -1, signalMW: floorMW}
		r.interferenceMW -= float64(floorMW)
	}
	for j, level := range p {
		r.set(j, level)
		r.commit()
	}
}

func (r *reception) set(ap, level int) {
	was := r.levels[ap]
	if level == was {
		return
	}
	r.formerLevels = append(r.formerLevels, formerLevel{ap, was})
	r.setPower(ap, level)
	tx, powerMW := &r.aps[ap], r.powerMW[ap]
	links := r.blocks.toBlocks[ap][:r.blocks.reach[r.slot(ap, max(level, was))]]
	servedMW := 0.0
	for _, link := range links {
		now := service{int32(ap), powerMW * link.gain}
		former := r.served[link.block]
		if now.signalMW <= former.signalMW {
			if former.ap != now.ap {
				continue
			}
			now = r.strongest(link.block)
		}
		r.formerServices = append(r.formerServices, formerService{link.block, former})
		r.served[link.block] = now
		servedMW += float64(now.signalMW) - float64(former.signalMW)
	}
	r.interferenceMW += (tx.powerMW[level]-tx.powerMW[was])*tx.totalGain - servedMW
	r.work += int64(2 * len(links))
}

func (r *reception) setPower(ap, level int) {
	r.levels[ap], r.powerMW[ap] = level, float32(r.aps[ap].powerMW[level])
}

func (r *reception) strongest(block int32) service {
	best := service{ap: -1, signalMW: r.blocks.floorMW[block]}
	links := r.blocks.fromAPs.of(int(block))
	for i, link := range links {
		if link.fullMW <= best.signalMW {
			links = links[:i]
			break
		}
		if signalMW := r.powerMW[link.ap] * link.gain; signalMW > best.signalMW {
			best = service{link.ap, signalMW}
		}
	}
	r.work += int64(len(links)) + 12
	return best
}

func (r *reception) commit() {
	r.formerLevels, r.formerServices, r.committedMW = r.formerLevels[:0], r.formerServices[:0], r.interferenceMW
}

func (r *reception) revert() {
	for _, former := range slices.Backward(r.formerServices) {
		r.served[former.block] = former.service
	}
	for _, former := range slices.Backward(r.formerLevels) {
		r.setPower(former.ap, former.level)
	}
	r.interferenceMW = r.committedMW
	r.commit()
}
