package handlers

import (
	"context"
	"crypto/rand"
	"fmt"
	"net/http"
	"runtime/debug"
	"time"

	"github.com/go-chi/chi/v5"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/trace"
	"kpiserver/internal/words"
	"kpiserver/model"
)

// exchange is one request with its response.
type exchange struct {
	server  *Server
	w       http.ResponseWriter
	r       *http.Request
	ctx     context.Context // ends when the client goes or time is up
	timeout *time.Timer     // a download that flows resets it
	trace   *trace.Trace
	data    *dao.Session
	memory  memory
	path    string // escaped, from the server's root

	// request is what has been read of the URL. Its type is always set, and is
	// that of the reply and of any error.
	request   facets.Request
	streaming bool // the status has been sent, so an error can only break the transfer
}

// adapt makes an http.Handler of a function that returns its errors.
func (s *Server) adapt(serve func(*exchange) error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		x := &exchange{
			server: s, w: w, r: r, data: s.dao.Begin(), trace: &trace.Trace{Key: rand.Text()},
			path: chi.RouteContext(r.Context()).RoutePath,
		}
		var cancel context.CancelCauseFunc
		x.ctx, cancel = context.WithCancelCause(trace.With(r.Context(), x.trace))
		defer cancel(nil)
		x.timeout = time.AfterFunc(s.limits.Timeout, func() { cancel(errTimeout) })
		defer x.timeout.Stop()
		x.memory = memory{ctx: x.ctx, ticket: s.budget.Ticket()}
		defer x.memory.ticket.ReturnAll()
		x.data.Admit = x.memory.admit

		w.Header().Set("X-Request-Id", x.trace.Key)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		if _, x.request.Type = s.site.Vocabulary.CutSuffix(x.path); x.request.Type == "" {
			x.request.Type = s.site.Vocabulary.Negotiate(r.Header.Get("Accept"))
			w.Header().Add("Vary", "Accept")
		}
		if err := x.run(serve); err != nil {
			x.fail(err)
		}
	}
}

func (x *exchange) run(serve func(*exchange) error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	if x.r.Method != http.MethodGet && x.r.Method != http.MethodHead {
		x.w.Header().Set("Allow", "GET, HEAD")
		return &refusal{status: http.StatusMethodNotAllowed, detail: "This server is read-only. Use GET or HEAD."}
	}
	if limit := x.server.limits.URLLength; len(x.path)+len(x.r.URL.RawQuery) > limit {
		return &refusal{status: http.StatusRequestURITooLong, detail: fmt.Sprintf(
			"A URL can have %s bytes (limits.url_length). Name a group or a wildcard, such as entity=web-*, in place of many entities.", words.Count(limit))}
	}
	return serve(x)
}

// format is that of the request's type.
func (x *exchange) format() facets.Format {
	format, _ := x.server.site.Vocabulary.Format(x.request.Type)
	return format
}

// site tells a page its origin even without a base URL, for links that are to be copied.
func (x *exchange) site() model.Site {
	site := x.server.site
	if site.Origin == "" && x.format().Page && x.r.Host != "" {
		if site.Origin = "http://" + x.r.Host; x.r.TLS != nil {
			site.Origin = "https://" + x.r.Host
		}
	}
	return site
}
