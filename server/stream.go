package server

import (
	"net/http"
	"sync"
)

// stream is a response that takes no more once it has ended. gqlgen sends the keep-alives of
// server-sent events from a goroutine that outlives the handler, and a write then would crash the process.
type stream struct {
	http.ResponseWriter
	mutex sync.Mutex
	ended bool
}

// streaming lets a handler's goroutines write only until the handler returns.
func streaming(handler http.Handler, w http.ResponseWriter, r *http.Request) {
	s := &stream{ResponseWriter: w}
	defer func() {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.ended = true
	}()
	handler.ServeHTTP(s, r)
}

func (s *stream) Write(data []byte) (int, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.ended {
		return 0, http.ErrAbortHandler
	}
	return s.ResponseWriter.Write(data)
}

func (s *stream) Flush() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if !s.ended {
		_ = http.NewResponseController(s.ResponseWriter).Flush() // The client has left, which its context says too.
	}
}
