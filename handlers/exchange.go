package handlers

import (
	"context"
	"fmt"
	"net/http"
	"runtime/debug"
	"sync"
	"time"

	"github.com/go-chi/chi/v5"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/ops/trace"
	"kpiserver/internal/text/words"
	"kpiserver/model"
)

// exchange is one request with its response.
type exchange struct {
	server    *Server
	route     route
	w         http.ResponseWriter // points to out
	out       response
	rendering *rendering // nil unless the request is from Server.Render
	r         *http.Request
	began     time.Time
	ctx       context.Context // ends when the client goes or time is up
	timeout   *time.Timer     // a download that flows resets it
	trace     *trace.Trace
	user      user
	data      *dao.Session
	memory    memory
	path      string // escaped, from the server's root

	// request is what has been read of the URL. Its type is always set, and is
	// that of the reply and of any error.
	request   facets.Request
	links     []string // for the Link header
	streaming bool     // the status has been sent, so an error can only break the transfer

	// These are for the log, the trace and the usage report.
	url           string // canonical, without trace and share
	row           *row
	source        string
	failure       error
	problemStatus int // that of the failure, whether it could be sent or not
}

// adapt makes an http.Handler of a function that returns its errors.
func (s *Server) adapt(route route, serve func(*exchange) error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		x := s.newExchange(route, w, r)
		var cancel context.CancelCauseFunc
		x.ctx, cancel = context.WithCancelCause(trace.With(r.Context(), x.trace))
		defer cancel(nil)
		defer x.record()

		x.timeout = time.AfterFunc(s.limits.Timeout, func() { cancel(errTimeout) })
		defer x.timeout.Stop()

		x.memory = memory{ctx: x.ctx, ticket: s.budget.Ticket()}
		defer x.memory.release()
		x.data.Admit = x.memory.admit

		if err := x.run(serve); err != nil {
			x.fail(err)
		}
	}
}

func (s *Server) newExchange(route route, w http.ResponseWriter, r *http.Request) *exchange {
	x := &exchange{
		server: s,
		route:  route,
		r:      r,
		began:  time.Now(),
		data:   s.dao.Begin(),
		trace:  &trace.Trace{Key: trace.KeyFor(r.Header.Get("Traceparent"))},
		path:   chi.RouteContext(r.Context()).RoutePath,
	}
	x.out = response{ResponseWriter: w, x: x}
	x.w = &x.out
	if out, isRendering := w.(*rendering); isRendering {
		x.rendering = out
	}
	_, x.request.Type = s.site.Vocabulary.CutSuffix(x.path)
	if x.request.Type == "" {
		x.request.Type = s.site.Vocabulary.Negotiate(r.Header.Get("Accept"))
		w.Header().Add("Vary", "Accept")
	}
	if x.format().Page && x.rendering == nil {
		x.data.Impatient = x.began.Add(min(pagePatience, s.limits.Timeout/2))
	}
	return x
}

// pagePatience is how long a page waits for a table before it says how far the reading is.
const pagePatience = time.Second

// run makes the checks that every route shares, and then serves. A panic becomes an error.
func (x *exchange) run(serve func(*exchange) error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	if err := x.checkHost(); err != nil {
		return err
	}
	if x.r.Method == http.MethodOptions {
		return serveOptions(x)
	}
	if x.r.Method != http.MethodGet && x.r.Method != http.MethodHead {
		x.w.Header().Set("Allow", allowedMethods)
		return &refusal{status: http.StatusMethodNotAllowed, detail: "This server is read-only. Use GET or HEAD."}
	}
	if limit := x.server.limits.URLLength; len(x.path)+len(x.r.URL.RawQuery) > limit {
		detail := fmt.Sprintf("A URL can have %s bytes (limits.url_length). "+
			"Name a group or a wildcard, such as entity=web-*, in place of many entities.", words.Count(limit))
		return &refusal{status: http.StatusRequestURITooLong, detail: detail}
	}
	if err := x.authorize(); err != nil {
		return err
	}
	return serve(x)
}

func (x *exchange) parse() (facets.Request, error) {
	return x.server.site.Vocabulary.Parse(x.path, x.r.URL.RawQuery, x.r.Header.Get("Accept"))
}

// format is that of the request's type.
func (x *exchange) format() facets.Format {
	format, _ := x.server.site.Vocabulary.Format(x.request.Type)
	return format
}

// site is the server as this user sees it. It tells a page its origin even
// without a base URL, for links that are to be copied.
func (x *exchange) site() model.Site {
	site := x.server.site
	hasLinks := x.format().Page || x.request.Type == facets.PPTX // that a person follows
	if site.Origin == "" && hasLinks && x.r.Host != "" {
		site.Origin = "http://" + x.r.Host
		if x.r.TLS != nil {
			site.Origin = "https://" + x.r.Host
		}
	}
	if grant, canShare := x.grant(); canShare {
		site.Share = x.sharer(grant)
	}
	if x.user.isGuest() {
		site.Boards = nil
	}
	if x.trace.Detailed {
		site.Trace = sync.OnceValue(x.readTrace) // a reply that is made twice must keep its length
	}
	return site
}
