// Package budget stops work that runs past its time or its memory. It stops by
// panicking, which keeps error checks out of the engines' hot loops; [Catch]
// turns that into an error, and must stand at the top of each goroutine.
package budget

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"
	"unsafe"
)

// ErrMemory says that the work would not fit its memory budget.
var ErrMemory = errors.New("out of memory budget")

// Meter accounts for the large allocations of one piece of work. It is safe for concurrent use.
type Meter struct {
	ctx    context.Context
	limit  int64
	used   atomic.Int64
	parent *Meter
	report func(string)
}

// New returns a meter that stops when ctx ends or more than bytes are reserved. report may be nil.
func New(ctx context.Context, bytes int64, report func(progress string)) *Meter {
	return &Meter{ctx: ctx, limit: bytes, report: report}
}

// Child returns a meter whose reservations count against m until [Meter.Close].
func (m *Meter) Child() *Meter {
	return &Meter{ctx: m.ctx, limit: m.limit, parent: m, report: m.report}
}

// Portion returns a child that has only a share of the time that is left, and the function that closes it.
func (m *Meter) Portion(share float64) (*Meter, func()) {
	child := m.Child()
	deadline, timed := m.ctx.Deadline()
	if !timed {
		return child, child.Close
	}
	var cancel func()
	child.ctx, cancel = context.WithTimeout(m.ctx, time.Duration(share*float64(time.Until(deadline))))
	return child, func() { cancel(); child.Close() }
}

// Timed reports whether the work has a deadline.
func (m *Meter) Timed() bool {
	_, timed := m.ctx.Deadline()
	return timed
}

// SetLimit changes the budget, between pieces of work.
func (m *Meter) SetLimit(bytes int64) { m.limit = bytes }

// Used returns the bytes that are reserved.
func (m *Meter) Used() int64 { return m.used.Load() }

// Reportf says how far the work has come.
func (m *Meter) Reportf(format string, args ...any) {
	if m.report != nil {
		m.report(fmt.Sprintf(format, args...))
	}
}

// Close gives back all that was reserved.
func (m *Meter) Close() { m.Release(m.used.Load()) }

// Limit returns the budget in bytes.
func (m *Meter) Limit() int64 { return m.limit }

// Check stops the work if its time is up or it was cancelled.
func (m *Meter) Check() {
	if err := m.ctx.Err(); err != nil {
		Stop(err)
	}
}

// Reserve stops the work unless that many more bytes fit.
func (m *Meter) Reserve(bytes int64) {
	fits := true
	for at := m; at != nil; at = at.parent {
		fits = at.used.Add(bytes) <= at.limit && fits
	}
	if !fits {
		m.Release(bytes)
		Stop(ErrMemory)
	}
}

// Release gives back bytes that were reserved.
func (m *Meter) Release(bytes int64) {
	for at := m; at != nil; at = at.parent {
		at.used.Add(-bytes)
	}
}

const hugePage = 2 << 20

// Make reserves and allocates a slice.
func Make[T any](m *Meter, length int) []T {
	m.Reserve(int64(length) * sizeOf[T]())
	slice := make([]T, length)
	if bytes := int64(length) * sizeOf[T](); bytes >= hugePage {
		preferHugePages(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(slice))), bytes))
	}
	return slice
}

// Free releases a slice from [Make].
func Free[T any](m *Meter, slice []T) { m.Release(int64(cap(slice)) * sizeOf[T]()) }

// Append appends, and accounts for growth.
func Append[T any](m *Meter, slice []T, item T) []T {
	if len(slice) == cap(slice) {
		grown := Make[T](m, max(4, 2*len(slice)))[:len(slice)]
		copy(grown, slice)
		Free(m, slice)
		slice = grown
	}
	return append(slice, item)
}

func sizeOf[T any]() int64 {
	var item T
	return int64(unsafe.Sizeof(item))
}

type stopped struct{ err error }

// Stop unwinds to the nearest [Catch], which returns err.
func Stop(err error) { panic(stopped{err}) }

// Catch runs work and returns why it was stopped, if it was.
func Catch(work func()) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case stopped:
			err = cause.err
		default:
			panic(cause)
		}
	}()
	work()
	return nil
}
