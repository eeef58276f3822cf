package cache

import (
	"context"
	"errors"
	"sync"
	"testing"
	"testing/synctest"
)

var errLate = errors.New("late")

func TestCallersShareOnlyAReadThatBeganAfterTheyAsked(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var f Fresh[string, int]
		var callers sync.WaitGroup
		reads, finish, got := 0, make(chan struct{}), make([]int, 5)
		read := func() (int, error) {
			reads++
			<-finish
			return reads, errLate
		}
		for i := range got {
			callers.Go(func() {
				var err error
				if got[i], err = f.Get(t.Context(), "head", read); !errors.Is(err, errLate) {
					t.Errorf("caller %d got the error %v", i, err)
				}
			})
			synctest.Wait()
		}
		left, leave := context.WithCancel(t.Context())
		leave()
		if _, err := f.Get(left, "head", read); !errors.Is(err, context.Canceled) {
			t.Errorf("a caller who left got %v", err)
		}
		close(finish)
		if callers.Wait(); [5]int(got) != [5]int{1, 2, 2, 2, 2} || len(f.readers) != 0 {
			t.Errorf("got %v, and %d readers are left", got, len(f.readers))
		}
	})
}
