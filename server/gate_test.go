package server_test

import (
	"bytes"
	"log/slog"
	"net/http"
	"strings"
	"testing"

	"espalier/internal/apitest"
	"espalier/internal/graphtest"
	"espalier/server"
	"espalier/store/sqlite"
)

func firstRefusal(c apitest.Client, code string) (response apitest.Response) {
	for i := 0; i < 200 && response.Code() != code; i++ {
		response = c.Send("{ __typename }")
	}
	return response
}

func TestEachTokenHasItsOwnRate(t *testing.T) {
	c := serve(t, graphtest.Must(sqlite.Open(t.Context(), t.TempDir())), server.Options{MaxRequests: 2})
	other := c.As("other")
	if r := firstRefusal(c, "RATE_LIMITED"); r.Status != http.StatusTooManyRequests {
		t.Errorf("got %+v", r)
	}
	other.Do("{ __typename }")
}

func TestFailedSignInsLockAnAddressOutAndLogNoSecret(t *testing.T) {
	var log bytes.Buffer
	options := server.Options{MaxFailedSignIns: 3, Log: slog.New(slog.NewJSONHandler(&log, &slog.HandlerOptions{Level: slog.LevelDebug}))}
	c := serve(t, graphtest.Must(sqlite.Open(t.Context(), t.TempDir())), options)
	unused, guesser := c.As("unused"), apitest.Client{T: t, URL: c.URL, Token: "a guess"}
	if r := firstRefusal(guesser, "RATE_LIMITED"); r.Status != http.StatusTooManyRequests {
		t.Errorf("got %+v", r)
	}
	unused.Refused("{ __typename }", "RATE_LIMITED", "sign-ins")
	c.Do("{ __typename }")
	text := log.String()
	if strings.Count(text, `"msg":"sign-in failed"`) != 3 || !strings.Contains(text, `"user":"admin"`) ||
		strings.Contains(text, c.Token) || strings.Contains(text, unused.Token) || strings.Contains(text, guesser.Token) {
		t.Error(text)
	}
}
