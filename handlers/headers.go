package handlers

import (
	"net/http"
	"strings"

	"kpiserver/facets"
)

// response notes what is sent, and has the exchange complete the headers
// first, so that no route can leave them out.
type response struct {
	http.ResponseWriter
	x      *exchange
	status int // 0 until it is sent
	bytes  int64
}

func (r *response) WriteHeader(status int) {
	if r.status == 0 {
		r.status = status
		r.x.completeHeaders(r.Header(), status)
		r.ResponseWriter.WriteHeader(status)
	}
}

func (r *response) Write(piece []byte) (int, error) {
	r.WriteHeader(http.StatusOK)
	n, err := r.ResponseWriter.Write(piece)
	r.bytes += int64(n)
	return n, err
}

// Unwrap is for http.ResponseController.
func (r *response) Unwrap() http.ResponseWriter { return r.ResponseWriter }

const (
	pagePolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; font-src 'self'; connect-src 'self'; " +
		"form-action 'self'; base-uri 'none'; frame-ancestors 'self'"
	// Shapes in an SVG have style attributes, and a browser wraps a picture or a
	// PDF that is opened directly in a page of its own, under this policy.
	picturePolicy = "default-src 'none'; style-src 'unsafe-inline'; img-src 'self' data:; object-src 'self'; frame-src 'self'; base-uri 'none'"
	dataPolicy    = "default-src 'none'; base-uri 'none'"
)

// completeHeaders adds the lists last, as they take the room that is left.
func (x *exchange) completeHeaders(header http.Header, status int) {
	s, isPage := x.server, x.format().Page
	header.Set("X-Request-Id", x.trace.Key)
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Referrer-Policy", "same-origin") // a URL may hold a share token
	switch t := x.request.Type; {
	case status == http.StatusFound: // nothing is shown, and Location needs the room
		header.Set("Content-Security-Policy", dataPolicy)
	case isPage:
		s.origins.setPagePolicy(header, x.r.Referer())
	case t == facets.PNG || t == facets.SVG || t == facets.PDF:
		header.Set("Content-Security-Policy", picturePolicy)
	default:
		header.Set("Content-Security-Policy", dataPolicy)
	}
	if x.trace.Detailed {
		header.Set("Cache-Control", "no-store")
		header.Del("ETag")
	}
	if s.gate.HasLogins() && x.route.audience != everyone {
		rest := strings.TrimPrefix(header.Get("Cache-Control"), "public, ")
		header.Set("Cache-Control", strings.TrimSuffix("private, "+rest, ", "))
	}
	// Scripts of other sites get data, but no share token, trace or report.
	if x.r.Method == http.MethodOptions || !isPage && !x.trace.Detailed && !strings.HasPrefix(x.path, "/-/") {
		s.origins.allow(header, x.r.Header.Get("Origin"))
	}
	if x.trace.Detailed {
		setWhatFits(header, "Server-Timing", serverTiming(x.readTrace()))
	}
	setWhatFits(header, "Link", x.links)
}

const allowedMethods = "GET, HEAD, OPTIONS"

// serveOptions needs no login, as a browser sends none with a preflight.
func serveOptions(x *exchange) error {
	header := x.w.Header()
	header.Set("Allow", allowedMethods)
	header.Set("Access-Control-Allow-Methods", "GET, HEAD")
	header.Set("Access-Control-Allow-Headers", "Authorization, Cache-Control, If-None-Match, traceparent, tracestate")
	header.Set("Access-Control-Max-Age", "3600")
	x.w.WriteHeader(http.StatusNoContent)
	return nil
}
