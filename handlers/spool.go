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
	buffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}
	packers = sync.Pool{New: func() any { return gzip.NewWriter(nil) }}
)

func pooled[T any](pool *sync.Pool) *T {
	item, ok := pool.Get().(*T)
	if !ok {
		return new(T)
	}
	return item
}

func newPacker(w io.Writer) *gzip.Writer {
	packer := pooled[gzip.Writer](&packers)
	packer.Reset(w)
	return packer
}

func closePacker(packer *gzip.Writer) error {
	defer packers.Put(packer)
	return packer.Close()
}

// spool holds a body back while it is small, and streams it once it is not.
type spool struct {
	x        *exchange
	reply    *reply
	held     *bytes.Buffer
	packer   *gzip.Writer // while streaming to a client that takes gzip
	wasStale bool         // when streaming began
}

var (
	errHeadSent   = errors.New("a HEAD request needs no body")
	errTurnsStale = errors.New("the source went away in mid-download")
	errClientGone = errors.New("the client stopped reading")
)

// respond answers with what write writes. Unless it had to be streamed, r is
// finished afterwards and can be sent again.
func (x *exchange) respond(r *reply, write func(io.Writer) error) error {
	s := &spool{x: x, reply: r, held: pooled[bytes.Buffer](&buffers)}
	defer s.dropHeld()
	s.held.Reset()
	switch err := write(s); {
	case errors.Is(err, errHeadSent):
		return nil
	case err != nil:
		return err
	case s.packer != nil:
		return closePacker(s.packer)
	case x.streaming:
		return nil
	}
	r.finish(bytes.Clone(s.held.Bytes()), x.data.Expires())
	s.dropHeld()
	x.memory.ticket.ReturnAll() // before a slow client can hold on to it
	return x.send(r)
}

func (s *spool) Write(piece []byte) (int, error) {
	if s.x.ctx.Err() != nil {
		return 0, context.Cause(s.x.ctx)
	}
	if !s.x.streaming {
		if s.held.Len()+len(piece) <= largestReply && (!s.reply.long || s.held.Len() < firstPiece) {
			return s.held.Write(piece)
		}
		if err := s.startStreaming(); err != nil {
			return 0, err
		}
	}
	if s.x.data.Stale() != s.wasStale {
		return 0, errTurnsStale // the header that would say so has gone out
	}
	if s.packer != nil {
		return s.packer.Write(piece)
	}
	return client{s.x}.Write(piece)
}

func (s *spool) startStreaming() error {
	x, header := s.x, s.x.w.Header()
	x.memory.ticket.Turn.End()
	x.setHeaders(s.reply, x.data.Expires())
	header.Set("Content-Type", s.reply.format.ContentType)
	if s.reply.format.Compress && x.acceptsGzip() {
		header.Set("Content-Encoding", "gzip")
		s.packer = newPacker(client{x})
	}
	x.w.WriteHeader(http.StatusOK)
	x.streaming, s.wasStale = true, x.data.Stale()
	if x.r.Method == http.MethodHead {
		return errHeadSent
	}
	_, err := s.Write(s.held.Bytes())
	s.dropHeld()
	return err
}

// dropHeld pools no large buffer, which a small reply would hold while it waits for data.
func (s *spool) dropHeld() {
	const largestPooled = 256 << 10
	if s.held != nil && s.held.Cap() <= largestPooled {
		buffers.Put(s.held)
	}
	s.held = nil
}

// client writes a download, which may go on for as long as it flows.
type client struct {
	x *exchange
}

func (c client) Write(data []byte) (written int, err error) {
	const mostAtOnce = 64 << 10
	for written < len(data) {
		c.x.timeout.Stop()
		n, err := c.x.writeInTime(data[written:min(written+mostAtOnce, len(data))])
		c.x.timeout.Reset(c.x.server.limits.Timeout)
		if written += n; err != nil {
			return written, errors.Join(errClientGone, err)
		}
	}
	return written, nil
}
