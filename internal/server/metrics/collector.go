package metrics

import (
	"net/http"
	"slices"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"tpcd/internal/daemon"
)

// Source is the part of the daemon that a scrape reads.
type Source interface {
	Snapshot() *daemon.Snapshot
}

// Handler serves the metrics of a daemon, of the Go runtime and of the process.
func Handler(source Source) http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(
		newCollector(source),
		collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}),
	)
	// One sample that cannot be written must not cost the scrape its others.
	return promhttp.HandlerFor(registry, promhttp.HandlerOpts{ErrorHandling: promhttp.ContinueOnError, Registry: registry})
}

// family is a metric, with the way to read its samples from a snapshot.
type family struct {
	name, help string
	labels     []string
	read       func(*daemon.Snapshot, samples)
}

func families() []family {
	return slices.Concat(floorFamilies(), bandFamilies(), zoneFamilies(), apFamilies(), controlFamilies(), fileFamilies(), workFamilies())
}

type collector struct {
	source   Source
	families []family
	descs    []*prometheus.Desc // one for each family
}

func newCollector(source Source) *collector {
	c := &collector{source: source, families: families()}
	for _, f := range c.families {
		c.descs = append(c.descs, prometheus.NewDesc(f.name, f.help, f.labels, nil))
	}
	return c
}

func (c *collector) Describe(descs chan<- *prometheus.Desc) {
	for _, desc := range c.descs {
		descs <- desc
	}
}

func (c *collector) Collect(metrics chan<- prometheus.Metric) {
	snapshot := c.source.Snapshot().InForce() // an edit that waits must not hide an AP or a hole
	for i, f := range c.families {
		f.read(snapshot, samples{desc: c.descs[i], to: metrics})
	}
}
