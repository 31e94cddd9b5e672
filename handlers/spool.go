package handlers

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/http"
	"sync"

	"github.com/klauspost/compress/gzip"
)

// largestReply is the most that is held back to get an ETag and a true status.
// Anything larger is streamed.
const largestReply = 2 << 20

// firstPiece is what is held back of a reply that is known to be far larger.
const firstPiece = 64 << 10

var (
	buffers     = sync.Pool{New: func() any { return new(bytes.Buffer) }}
	gzipWriters = sync.Pool{New: func() any { return gzip.NewWriter(nil) }}
)

func pooled[T any](pool *sync.Pool) *T {
	item, ok := pool.Get().(*T)
	if !ok {
		return new(T)
	}
	return item
}

func newGzipWriter(w io.Writer) *gzip.Writer {
	writer := pooled[gzip.Writer](&gzipWriters)
	writer.Reset(w)
	return writer
}

func closeGzipWriter(writer *gzip.Writer) error {
	defer gzipWriters.Put(writer)
	return writer.Close()
}

// spool holds a body back while it is small, and streams it once it is not.
type spool struct {
	x        *exchange
	reply    *reply
	held     *bytes.Buffer
	body     body         // nil to measure a large body instead of sending it
	measured counter      // takes the place of a nil body
	out      io.Writer    // nil while the body is held back
	gzip     *gzip.Writer // while streaming to a client that takes gzip
	wasStale bool         // when streaming began
}

var (
	errHeadSent   = errors.New("a HEAD request needs no body")
	errTurnsStale = errors.New("the source went away in mid-download")
	errClientGone = errors.New("the client stopped reading")
)

// respond answers with what write writes, which it may call twice. Unless it
// had to be streamed, r is finished afterwards and can be sent again.
func (x *exchange) respond(r *reply, write func(io.Writer) error) error {
	return x.respondTo(x.newBody(), r, write)
}

func (x *exchange) respondTo(to body, r *reply, write func(io.Writer) error) error {
	s := &spool{x: x, reply: r, held: pooled[bytes.Buffer](&buffers), body: to, measured: counter{x: x}}
	defer s.dropHeld()
	s.held.Reset()
	err := write(s)
	if err == nil && s.gzip != nil {
		err = closeGzipWriter(s.gzip)
	}
	switch {
	case errors.Is(err, errHeadSent):
		return nil
	case err != nil:
		return err
	case x.streaming:
		return to.end()
	case s.out != nil:
		return x.respondTo(&sized{client: client{x}, remaining: s.measured.length}, r, write)
	}
	r.finish(bytes.Clone(s.held.Bytes()), x.data.Expires())
	s.dropHeld()
	x.memory.release()
	return x.send(r)
}

func (s *spool) Write(piece []byte) (int, error) {
	if s.x.ctx.Err() != nil {
		return 0, context.Cause(s.x.ctx)
	}
	if s.out == nil {
		if s.held.Len()+len(piece) <= largestReply && (!s.reply.streamsEarly || s.held.Len() < firstPiece) {
			return s.held.Write(piece)
		}
		if err := s.overflow(); err != nil {
			return 0, err
		}
	}
	if s.x.streaming && s.x.data.Stale() != s.wasStale {
		return 0, errTurnsStale // the header that would say so has gone out
	}
	return s.out.Write(piece)
}

// overflow stops holding back, and passes on what is held.
func (s *spool) overflow() error {
	gzipped := s.reply.format.Compress && s.x.acceptsGzip()
	s.out = &s.measured
	if s.body != nil {
		s.out = s.body
		if err := s.startStreaming(gzipped); err != nil {
			return err
		}
	}
	if gzipped {
		s.gzip = newGzipWriter(s.out)
		s.out = s.gzip
	}
	_, err := s.Write(s.held.Bytes())
	s.dropHeld()
	return err
}

func (s *spool) startStreaming(gzipped bool) error {
	x, header := s.x, s.x.w.Header()
	s.wasStale = x.data.Stale()
	x.setHeaders(s.reply, x.data.Expires())
	header.Set("Content-Type", s.reply.format.ContentType)
	if gzipped {
		header.Set("Content-Encoding", "gzip")
	}
	if err := s.body.begin(); err != nil {
		return err
	}
	if x.r.Method == http.MethodHead {
		return errHeadSent
	}
	return nil
}

// dropHeld pools no large buffer, which a small reply would hold while it waits for data.
func (s *spool) dropHeld() {
	const largestPooled = 256 << 10
	if s.held != nil && s.held.Cap() <= largestPooled {
		buffers.Put(s.held)
	}
	s.held = nil
}
