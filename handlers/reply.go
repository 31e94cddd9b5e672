package handlers

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"

	"kpiserver/facets"
	"kpiserver/internal/ops/buildinfo"
)

// reply is a finished answer with status 200. It never changes once it was sent.
type reply struct {
	url          string // canonical
	format       facets.Format
	links        []string
	disposition  string
	streamsEarly bool // it is expected to be streamed, so its first byte need not wait

	body    []byte
	etag    string                 // without quotes
	gzipped func() ([]byte, error) // made at the first call
	expires time.Time              // zero if it holds no data
}

func (x *exchange) newReply(url string) *reply { return &reply{url: url, format: x.format()} }

var buildVersion = sync.OnceValue(buildinfo.Version)

// finish takes the ETag from the body, which is what the data, the resolved
// request and the partial and stale states come to. So it is the same on every
// server, and after a refresh that changed nothing.
func (r *reply) finish(body []byte, expires time.Time) {
	request := sha256.Sum256([]byte(buildVersion() + " " + r.url))
	content := sha256.Sum256(body)
	both := sha256.Sum256(append(request[:], content[:]...))
	r.body, r.expires = body, expires
	r.etag = base64.RawURLEncoding.EncodeToString(both[:15])
	r.gzipped = sync.OnceValues(func() ([]byte, error) {
		var compressed bytes.Buffer
		writer := newGzipWriter(&compressed)
		_, err := writer.Write(body)
		err = errors.Join(err, closeGzipWriter(writer))
		return compressed.Bytes(), err
	})
}

// bytes allows for the gzipped copy.
func (r *reply) bytes() int64 {
	size := len(r.body) + len(r.url) + 512
	for _, link := range r.links {
		size += len(link)
	}
	if r.format.Compress {
		size += len(r.body) / 2
	}
	return int64(size)
}

// staleHeader marks a reply that is older than refresh allows.
const staleHeader = "X-Stale"

// setHeaders sets those that a 200 and a 304 share.
func (x *exchange) setHeaders(r *reply, expires time.Time) {
	header := x.w.Header()
	if x.user.isGuest() && x.user.sharedUntil.Before(expires) {
		expires = x.user.sharedUntil
	}
	header.Set("Cache-Control", "max-age="+strconv.Itoa(max(int(time.Until(expires).Seconds()), 0)))
	if x.data.Stale() {
		header.Set("Cache-Control", "no-cache")
		header.Set(staleHeader, "true")
	}
	if r.format.Compress {
		header.Add("Vary", "Accept-Encoding")
	}
	x.links = r.links
	if r.disposition != "" {
		header.Set("Content-Disposition", r.disposition)
	}
}

// send answers with a finished reply, or with 304 if the client has it.
func (x *exchange) send(r *reply) (err error) {
	const worthCompressing = 256
	header, body, etag := x.w.Header(), r.body, r.etag
	compressed := r.format.Compress && len(body) >= worthCompressing && x.acceptsGzip()
	if compressed {
		etag += "-gzip"
		body, err = r.gzipped()
		if err != nil {
			return err
		}
	}
	x.setHeaders(r, r.expires)
	header.Set("ETag", `"`+etag+`"`)
	if x.hasETag(r.etag) && !x.trace.Detailed {
		x.w.WriteHeader(http.StatusNotModified)
		return nil
	}
	if compressed {
		header.Set("Content-Encoding", "gzip")
	}
	x.write(http.StatusOK, r.format.ContentType, body)
	return nil
}

// write sends a whole body. A client that has gone is no fault of the server's.
func (x *exchange) write(status int, contentType string, body []byte) {
	x.w.Header().Set("Content-Type", contentType)
	x.w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	x.w.WriteHeader(status)
	if x.r.Method == http.MethodHead {
		return
	}
	if _, err := x.writeInTime(body); err != nil {
		x.server.log.DebugContext(x.ctx, "the client did not take the reply", "error", err)
	}
}

// writeInTime gives the client the time limit anew for each write.
func (x *exchange) writeInTime(piece []byte) (int, error) {
	err := http.NewResponseController(x.w).SetWriteDeadline(time.Now().Add(max(x.server.limits.Timeout, time.Second)))
	if err != nil && !errors.Is(err, http.ErrNotSupported) {
		return 0, err
	}
	return x.w.Write(piece)
}

// hasETag compares weakly, as If-None-Match does: either encoding will do.
func (x *exchange) hasETag(etag string) bool {
	for _, line := range x.r.Header.Values("If-None-Match") {
		for held := range strings.SplitSeq(line, ",") {
			held = strings.Trim(strings.TrimPrefix(strings.TrimSpace(held), "W/"), `"`)
			if held == "*" || strings.TrimSuffix(held, "-gzip") == etag {
				return true
			}
		}
	}
	return false
}

func (x *exchange) acceptsGzip() bool {
	for coding := range strings.SplitSeq(x.r.Header.Get("Accept-Encoding"), ",") {
		if name, quality, weighted := strings.Cut(coding, ";"); strings.EqualFold(strings.TrimSpace(name), "gzip") {
			return !weighted || strings.ContainsAny(quality, "123456789")
		}
	}
	return false
}
