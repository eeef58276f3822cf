package budget

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Each calls work for 0 to count-1, in that order of starting, on up to that
// many cores. Once one call is stopped no more begin, and Each is stopped too.
func Each(count, workers int, work func(i int)) {
	var next atomic.Int64
	var failure atomic.Pointer[any]
	worker := func() {
		defer func() {
			if cause := recover(); cause != nil {
				failure.CompareAndSwap(nil, &cause)
			}
		}()
		for i := next.Add(1) - 1; i < int64(count) && failure.Load() == nil; i = next.Add(1) - 1 {
			work(int(i))
		}
	}
	var group sync.WaitGroup
	for range min(count, workers, runtime.GOMAXPROCS(0)) - 1 {
		group.Go(worker)
	}
	worker()
	group.Wait()
	if cause := failure.Load(); cause != nil {
		panic(*cause)
	}
}
