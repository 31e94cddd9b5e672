package handlers

import (
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
)

// origins are the other sites that may read data and frame pages.
type origins struct {
	named []string
	all   bool
}

// A host name has at most 253 bytes.
var originPattern = regexp.MustCompile(`^https?://([a-z0-9_.-]{1,253}|\[[0-9a-f:.]{1,45}\])(:\d{1,5})?$`)

func parseOrigins(written []string) (origins, error) {
	var o origins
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

// maxAncestorBytes is the share of a page's headers that lists who may frame it.
const maxAncestorBytes = 3000

// fitPolicy reports whether a page's policy can list every origin.
func (o origins) fitPolicy() bool {
	return o.all || len(strings.Join(o.named, " ")) <= maxAncestorBytes
}

// setPagePolicy lets the origins frame a page. Of too many for a header, it
// lists the one that the request comes from, and then the first ones.
func (o origins) setPagePolicy(header http.Header, referer string) {
	ancestors := o.named
	switch {
	case o.all:
		ancestors = []string{"*"}
	case !o.fitPolicy():
		header.Add("Vary", "Referer")
		if i := slices.Index(o.named, originOf(referer)); i >= 0 {
			ancestors = slices.Concat(o.named[i:i+1], o.named[:i], o.named[i+1:])
		}
	}
	header.Set("Content-Security-Policy", strings.TrimSpace(pagePolicy+" "+joinWithin(maxAncestorBytes, ancestors, " ")))
}

// originOf is empty for text that is no URL.
func originOf(link string) string {
	parsed, err := url.Parse(link)
	if err != nil {
		return ""
	}
	return parsed.Scheme + "://" + parsed.Host
}
