package servertest

import (
	"net/http"
	"strings"
	"testing"
	"time"
)

// Settled asks again, as a reader would, while a page says that its data is still
// being read. A page waits only a second for that, which a busy machine exceeds.
func Settled(t testing.TB, server *Server, path string) Response {
	t.Helper()
	giveUp := time.Now().Add(5 * time.Minute)
	for {
		response := server.Get(t, path)
		if !isProvisional(response) {
			return response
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
