package server

import (
	"context"
	"io"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"espalier/library"
)

// metrics name no user and no library, so they need no token.
type metrics struct {
	handler    http.Handler
	operations *prometheus.HistogramVec
	errors     *prometheus.CounterVec
}

func newMetrics(service *library.Service) metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	add := promauto.With(registry)
	add.NewGaugeFunc(prometheus.GaugeOpts{Name: "espalier_evaluations_running", Help: "Evaluations and rewrites under way."}, func() float64 {
		running, _ := service.Load()
		return float64(running)
	})
	add.NewGaugeFunc(prometheus.GaugeOpts{Name: "espalier_evaluations_waiting", Help: "Evaluations and rewrites in the queue."}, func() float64 {
		_, waiting := service.Load()
		return float64(waiting)
	})
	return metrics{
		handler: promhttp.HandlerFor(registry, promhttp.HandlerOpts{}),
		operations: add.NewHistogramVec(prometheus.HistogramOpts{
			Name: "espalier_operation_duration_seconds", Help: "Queries and mutations, by type.", Buckets: prometheus.ExponentialBuckets(0.001, 4, 9),
		}, []string{"type"}),
		errors: add.NewCounterVec(prometheus.CounterOpts{Name: "espalier_errors_total", Help: "Errors sent to callers, by code."}, []string{"code"}),
	}
}

func serveHealth(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "ok\n") }

func (s *server) serveReadiness(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := context.WithTimeout(r.Context(), 2*time.Second)
	defer cancel()
	if s.service.Ready(ctx) != nil {
		http.Error(w, "the store is unavailable", http.StatusServiceUnavailable)
		return
	}
	serveHealth(w, r)
}
