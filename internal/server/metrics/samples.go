package metrics

import (
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"tpcd/internal/daemon"
)

// samples takes the samples of one family. Each method's last arguments are the
// values of the family's labels.
type samples struct {
	desc *prometheus.Desc
	to   chan<- prometheus.Metric
}

func (s samples) gauge(value float64, labels ...string) {
	s.send(prometheus.NewConstMetric(s.desc, prometheus.GaugeValue, value, labels...))
}

// known writes a gauge unless its value is unknown.
func (s samples) known(value *float64, labels ...string) {
	if value != nil {
		s.gauge(*value, labels...)
	}
}

func (s samples) flag(set bool, labels ...string) {
	if set {
		s.gauge(1, labels...)
	} else {
		s.gauge(0, labels...)
	}
}

func (s samples) timestamp(t time.Time) {
	if !t.IsZero() {
		s.gauge(float64(t.UnixMilli()) / 1000)
	}
}

func (s samples) counter(value float64, labels ...string) {
	s.send(prometheus.NewConstMetric(s.desc, prometheus.CounterValue, value, labels...))
}

func (s samples) histogram(h daemon.Histogram) {
	s.send(prometheus.NewConstHistogram(s.desc, h.Count, h.SumSeconds, h.Buckets))
}

func (s samples) send(metric prometheus.Metric, err error) {
	if err != nil {
		metric = prometheus.NewInvalidMetric(s.desc, err)
	}
	s.to <- metric
}
