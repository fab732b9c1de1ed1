package rollout

import (
	"time"

	"tpcd/internal/config"
	"tpcd/internal/layout"
)

// aim is what a change has to know of one AP.
type aim struct {
	situation
	restarting bool
	rewrite    bool // only its stored power differs
	overCap    bool
	retry      bool // it did not take the last write
	bridged    bool
	base       layout.Setting // of a bridge
}

// situation is the part of an aim that only a write of tpcd's may change, if the
// steps are to hold.
type situation struct {
	name    string
	now     layout.Setting // the less of what it has and what is being written; off if that is not known
	target  layout.Setting
	planned bool // the job has a target for it
	needed  bool // and counts on it to be on
	// writable says that it can be brought to the target now.
	writable bool
	// relied says that its coverage may justify a lowering.
	relied bool
	// doubt is a setting that it may yet fall to, if inDoubt.
	doubt   layout.Setting
	inDoubt bool
	// missed is what it sent when it last answered, while its grace lasts.
	missed layout.Setting

	most     layout.Setting // by layout and configuration
	asBridge bool           // it may be one
	host     string         // empty without a device
	device   int
	silence  time.Duration
}

// aims describes the floor's APs in the layout's order, and then the others that
// the job or a bridge concerns. Floor and job may be nil.
func (m *monitor) aims(now time.Time, floor *Floor, j *job) []aim {
	var aims []aim
	listed := map[string]bool{}
	add := func(name string, placed *layout.AP) {
		a := aim{situation: situation{name: name}}
		if ap := m.byName[name]; ap != nil {
			a = ap.aim(now, placed, j)
		}
		aims, listed[name] = append(aims, a), true
	}
	if floor != nil {
		for k, placed := range floor.Layout.APs {
			add(placed.Name, &floor.Layout.APs[k])
		}
	}
	for _, ap := range m.aps {
		if _, planned := j.target(ap); !listed[ap.Name] && (planned || ap.base != nil) {
			add(ap.Name, nil)
		}
	}
	return numberDevices(aims)
}

// numberDevices gives the radios of a device the index of its first.
func numberDevices(aims []aim) []aim {
	first := map[string]int{}
	for k, a := range aims {
		if _, known := first[a.host]; !known || a.host == "" {
			first[a.host] = k
		}
		aims[k].device = first[a.host]
	}
	return aims
}

func (ap *accessPoint) aim(now time.Time, placed *layout.AP, j *job) aim {
	a := aim{situation: situation{name: ap.Name, host: ap.host, silence: ap.silence()}, restarting: ap.restarting(), overCap: ap.overCap(), retry: ap.refusals > 0}
	a.target, a.planned = j.target(ap)
	a.needed = a.target.On && !ap.leftAlone() && (!ap.absent || j.byHand())
	if ap.base != nil {
		a.bridged, a.base = true, *ap.base
	}
	if placed != nil {
		a.most = ap.limit().most(placed.Radio)
	}
	switch {
	case ap.onOtherBand():
		return a
	case ap.answers():
		a.now, a.relied = ap.least(), !ap.absent || j.byHand()
		if ap.doubt != nil {
			a.doubt, a.inDoubt = *ap.doubt, true
		}
	case ap.read() && !ap.absent && !ap.silent:
		a.missed = ap.least()
		return a
	default:
		return a
	}
	if ap.leftAlone() || ap.unsure(j) {
		return a
	}
	to := a.fallback()
	if a.planned {
		to, a.rewrite = a.target, j.standing(ap) == toRaise && a.target == a.now
	}
	// One that is not stable yet may be raised, since that relies on nothing.
	a.writable = (to == a.now && !a.rewrite || !ap.backsOff(now, to, j.byHand())) && (a.relied || !to.Below(a.now))
	a.asBridge = a.relied && !ap.pinned && ap.writeErr == nil && !now.Before(ap.bridgeRetryAt) && (ap.AllowOff || to.On)
	return a
}

// unsure reports whether it is open what the AP has, so that it cannot be written.
func (ap *accessPoint) unsure(j *job) bool {
	return !ap.read() || ap.writing() != nil || j != nil && ap.readTurn <= j.turn
}

// fallback returns where the AP goes while its target has to wait: a bridge
// comes down, and any other stays.
func (a aim) fallback() layout.Setting {
	if !a.bridged {
		return a.now
	}
	return a.base.Max(a.target).Min(a.now)
}

// goal returns where the AP goes if nothing holds the change back.
func (a aim) goal() layout.Setting {
	switch {
	case !a.writable:
		return a.now
	case a.planned:
		return a.target
	}
	return a.fallback()
}

// atWorst returns the least that the AP sends once it has been given a setting.
func (a aim) atWorst(s layout.Setting) layout.Setting {
	if a.inDoubt {
		return s.Min(a.doubt)
	}
	return s
}

func (a aim) pending() bool { return a.goal() != a.now || a.writable && a.rewrite }

func (a aim) raises() bool { return a.now.Below(a.goal()) }

// target returns what the job, which may be nil, wants of an AP.
func (j *job) target(ap *accessPoint) (target layout.Setting, planned bool) {
	if j != nil {
		target, planned = j.APs[ap.Name]
	}
	return target, planned
}

// standings are the aims of all devices without any job. They never change, so
// a search or a preview can tell from them what a plan's steps would be.
type standings map[string]aim

func (m *monitor) standings(now time.Time) standings {
	all := make(standings, len(m.byName))
	for name, ap := range m.byName {
		all[name] = ap.aim(now, nil, nil)
	}
	return all
}

// toward returns the aims of a plan for a floor.
func (s standings) toward(floor *Floor, p *plan) []aim {
	aims := make([]aim, len(floor.Layout.APs))
	for k, placed := range floor.Layout.APs {
		a := s[placed.Name]
		a.target, a.planned = p.Settings[placed.Name]
		a.name, a.most = placed.Name, p.Limits[placed.Name].most(placed.Radio)
		a.needed, a.writable = a.relied && a.target.On, a.relied && a.writable
		aims[k] = a
	}
	return numberDevices(aims)
}

// whole asks for the steps to a plan, as if nothing held it back.
func (s standings) whole(floor *Floor, p *plan, seed uint64) *Ordering {
	return &Ordering{floor, s.toward(floor, p), terms{protect: config.InterruptAnywhere, seed: seed}}
}
