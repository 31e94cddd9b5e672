package handlers

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
)

// rendering is the ResponseWriter of [Server.Render]. An exchange hands it
// the error that it would otherwise answer with.
type rendering struct {
	io.Writer
	header http.Header
	err    error
	next   string // where a redirect leads
}

func (r *rendering) Header() http.Header { return r.header }
func (r *rendering) WriteHeader(int)     {}

func (r *rendering) Write(piece []byte) (int, error) {
	n, err := r.Writer.Write(piece)
	r.err = errors.Join(r.err, err)
	return n, err
}

// Render writes the body of the reply to a request. Where a client would get an
// error status or a broken transfer, it returns the cause. It follows redirects.
// The caller is the program itself, so it needs no login and counts as an admin.
func (s *Server) Render(w io.Writer, r *http.Request) error {
	out := &rendering{Writer: w, header: http.Header{}}
	s.ServeHTTP(out, r)
	if out.next == "" {
		return cmp.Or(out.err, context.Cause(r.Context()))
	}
	next, err := r.URL.Parse(out.next)
	if err != nil {
		return err
	}
	r = r.Clone(r.Context())
	r.URL = next
	return s.Render(w, r)
}
