package handlers

import (
	"fmt"
	"net/http"
	"regexp"
	"slices"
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
		r.x.completeHeaders(r.Header())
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

func (x *exchange) completeHeaders(header http.Header) {
	s, isPage := x.server, x.format().Page
	header.Set("X-Request-Id", x.trace.Key)
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Referrer-Policy", "same-origin") // a URL may hold a share token
	switch t := x.request.Type; {
	case isPage:
		header.Set("Content-Security-Policy", s.origins.pagePolicy)
	case t == facets.PNG || t == facets.SVG || t == facets.PDF:
		header.Set("Content-Security-Policy", picturePolicy)
	default:
		header.Set("Content-Security-Policy", dataPolicy)
	}
	if x.trace.Detailed {
		header.Set("Server-Timing", serverTiming(x.readTrace()))
		header.Set("Cache-Control", "no-store")
		header.Del("ETag")
	}
	if s.gate.HasLogins() && x.route.audience != everyone {
		header.Set("Cache-Control", strings.TrimSuffix("private, "+strings.TrimPrefix(header.Get("Cache-Control"), "public, "), ", "))
	}
	// Scripts of other sites get data, but no share token, trace or report.
	if x.r.Method == http.MethodOptions || !isPage && !x.trace.Detailed && !strings.HasPrefix(x.path, "/-/") {
		s.origins.allow(header, x.r.Header.Get("Origin"))
	}
}

// origins are the other sites that may read data and frame pages.
type origins struct {
	named      []string
	all        bool
	pagePolicy string
}

var originPattern = regexp.MustCompile(`^https?://([a-z0-9_.-]+|\[[0-9a-f:.]+\])(:\d+)?$`)

func parseOrigins(written []string) (origins, error) {
	o := origins{pagePolicy: pagePolicy}
	for _, text := range written {
		origin := strings.ToLower(strings.TrimSuffix(text, "/"))
		switch {
		case origin == "*":
			o.all = true
		case !originPattern.MatchString(origin):
			return o, fmt.Errorf("cors_origins has %q; give origins such as https://wiki.example, with no path, or *", text)
		case strings.HasPrefix(origin, "https:"):
			o.named = append(o.named, strings.TrimSuffix(origin, ":443"))
		default:
			o.named = append(o.named, strings.TrimSuffix(origin, ":80"))
		}
		o.pagePolicy += " " + origin
	}
	return o, nil
}

// allow lets only a named origin use the visitor's login.
func (o origins) allow(header http.Header, origin string) {
	if len(o.named) > 0 {
		header.Add("Vary", "Origin")
	}
	switch {
	case slices.Contains(o.named, origin):
		header.Set("Access-Control-Allow-Origin", origin)
		header.Set("Access-Control-Allow-Credentials", "true")
	case o.all:
		header.Set("Access-Control-Allow-Origin", "*")
	default:
		return
	}
	header.Set("Access-Control-Expose-Headers", "Content-Disposition, ETag, Link, Retry-After, X-Request-Id, X-Stale")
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
