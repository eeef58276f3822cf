package main

import (
	"context"
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/term"

	"espalier/graph"
	"espalier/semantics"
)

// withProgressLine keeps a line on a terminal up to date while an analysis takes long.
func withProgressLine(analyse analyser) analyser {
	if !term.IsTerminal(int(os.Stderr.Fd())) {
		return analyse
	}
	return func(ctx context.Context, g *graph.Graph, q semantics.Query) (report, []graph.Warning, error) {
		var status atomic.Value
		status.Store("working")
		q.Progress = func(text string) { status.Store(text) }
		done := make(chan struct{})
		var drawing sync.WaitGroup
		drawing.Go(func() { drawProgress(&status, done) })
		defer drawing.Wait()
		defer close(done)
		return analyse(ctx, g, q)
	}
}

func drawProgress(status *atomic.Value, done <-chan struct{}) {
	const clearLine, narrowestTerminal = "\r\x1b[K", 70
	started, erase := time.Now(), ""
	ticker := time.NewTicker(time.Second / 2)
	defer ticker.Stop()
	for {
		select {
		case <-done:
			fmt.Fprint(os.Stderr, erase)
			return
		case <-ticker.C:
			erase = clearLine
			fmt.Fprintf(os.Stderr, "%s%4.0fs  %.*s", clearLine, time.Since(started).Seconds(), narrowestTerminal, status.Load())
		}
	}
}
