package handlers

import (
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"kpiserver/facets"
	"kpiserver/static"
)

// staticReplies are made once, so that each is zipped once.
var staticReplies = sync.OnceValues(func() ([]*reply, error) {
	files, err := static.Files()
	replies := make([]*reply, len(files))
	for i, file := range files {
		replies[i] = &reply{url: file.Path, format: facets.Format{ContentType: file.ContentType, Compress: true}}
		replies[i].finish(file.Content, time.Time{})
	}
	return replies, err
})

// serveStatic lets a browser keep a file for ever, as its name has its hash.
func serveStatic(x *exchange) error {
	replies, err := staticReplies()
	if err != nil {
		return err
	}
	withoutHash := func(path string) string {
		name, _, _ := strings.Cut(path, ".")
		return name + path[max(strings.LastIndexByte(path, '.'), 0):]
	}
	i := slices.IndexFunc(replies, func(r *reply) bool { return withoutHash(r.url) == withoutHash(x.path) })
	if i < 0 {
		return serveNotFound(x)
	}
	file, header := replies[i], x.w.Header()
	header.Set("Cache-Control", "public, max-age=31536000, immutable")
	if file.url != x.path {
		header.Set("Cache-Control", "no-store") // a page of another build asks, as during an upgrade
	}
	header.Set("Vary", "Accept-Encoding")
	body := file.body
	if x.acceptsGzip() {
		body, err = file.gzipped()
		if err != nil {
			return err
		}
		header.Set("Content-Encoding", "gzip")
	}
	x.write(http.StatusOK, file.format.ContentType, body)
	return nil
}

// serveFavicon is for a browser that shows a picture or a data file, which name no icon.
func (s *Server) serveFavicon(x *exchange) error {
	path, err := static.Path("icon.svg")
	if err != nil {
		return err
	}
	return x.redirect(s.site.Path(path))
}
