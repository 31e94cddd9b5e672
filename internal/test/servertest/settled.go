package servertest

import (
	"net/http"
	"strings"
	"testing"
	"time"
)

// Settled is OK, but asks again while a page says that its data is still being
// read. A page waits only a second for that, which a busy machine exceeds.
func (s *Server) Settled(t testing.TB, path string) string {
	t.Helper()
	giveUp := time.Now().Add(5 * time.Minute)
	for {
		response := s.Get(t, path)
		if !isProvisional(response) {
			return bodyOfOK(t, path, response)
		}
		if time.Now().After(giveUp) {
			t.Fatalf("GET %s: its data is still being read", path)
		}
		t.Logf("GET %s: asking again", path)
	}
}

func isProvisional(response Response) bool {
	return response.Status == http.StatusAccepted ||
		strings.Contains(response.Body, `<meta http-equiv="refresh"`) ||
		strings.Contains(response.Body, ">Check again</a>")
}
