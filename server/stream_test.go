package server

import (
	"io"
	"net/http"
	"net/http/httptest"
	"testing"
)

func TestNothingIsWrittenAfterAHandlerHasReturned(t *testing.T) {
	var kept http.ResponseWriter
	recorder := httptest.NewRecorder()
	streaming(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		kept = w
		_, _ = io.WriteString(w, "event")
	}), recorder, nil)
	_, err := io.WriteString(kept, "ping")
	kept.(http.Flusher).Flush()
	if err == nil || recorder.Body.String() != "event" || recorder.Flushed {
		t.Errorf("got %q and %v", recorder.Body, err)
	}
}
