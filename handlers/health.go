package handlers

import "net/http"

// serveHealthy says that the process answers.
func serveHealthy(x *exchange) error {
	x.w.Header().Set("Cache-Control", "no-store")
	x.write(http.StatusOK, plainText, []byte("healthy\n"))
	return nil
}

// serveReady says whether every source answered at its latest reload.
func (s *Server) serveReady(x *exchange) error {
	status, body := http.StatusOK, "ready\n"
	for _, source := range s.dao.Status() {
		if source.Err != nil || source.Stale {
			status, body = http.StatusServiceUnavailable, "not ready: a database is not answering\n"
		}
	}
	x.w.Header().Set("Cache-Control", "no-store")
	x.write(status, plainText, []byte(body))
	return nil
}
