package handlers

import (
	"fmt"
	"html"
	"net/http"
	"strings"

	"kpiserver/facets"
)

// maxLocationBytes leaves room for the other headers of a redirect.
const maxLocationBytes = maxHeaderBytes - 1000

func fitsLocation(link string) bool { return len(link) <= maxLocationBytes }

// forwardingPage takes a browser to a link, which stands in it twice.
const forwardingPage = `<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="refresh" content="0; url=%[1]s">
<title>Redirecting</title>
<p><a href="%[1]s">Go on to the page</a></p>
</html>
`

// redirect is never kept, as its target moves with the data or the build. A
// link that is too long for a header is sent in a page that leads there.
func (x *exchange) redirect(link string) error {
	if x.rendering != nil {
		x.rendering.next = link
		return nil
	}
	x.w.Header().Set("Cache-Control", "no-store")
	if !fitsLocation(link) {
		x.request.Type = facets.HTML
		x.write(http.StatusOK, "text/html; charset=utf-8", fmt.Appendf(nil, forwardingPage, html.EscapeString(link)))
		return nil
	}
	x.w.Header().Set("Location", link)
	x.w.WriteHeader(http.StatusFound)
	return nil
}

// opensPage reports whether a browser asks for a page, and so will follow a forwarding page.
func (x *exchange) opensPage() bool {
	return x.format().Page && strings.Contains(x.r.Header.Get("Accept"), "text/html")
}
