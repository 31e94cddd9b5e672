package handlers

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"strconv"
)

// A streamed body must show whether it is whole, even if the process is killed.
// HTTP/1.1 and HTTP/2 mark its end. HTTP/1.0, which proxies speak by default,
// only closes the connection, so there a body is framed in one of two ways:
//
//   - On a plain TCP socket, any close is a reset until the last byte is out.
//   - Elsewhere the body is made twice, first to learn its Content-Length.
//     That includes TLS, where nginx takes a reset for an orderly end.

type socketKey struct{}

// ConnContext is for the field of that name in an [http.Server]. It lets a large
// reply stream to an HTTP/1.0 client or proxy. Without it, such a reply is made
// twice, first to learn its length.
func ConnContext(ctx context.Context, conn net.Conn) context.Context {
	socket, isTCP := conn.(*net.TCPConn)
	if !isTCP {
		return ctx
	}
	return context.WithValue(ctx, socketKey{}, socket)
}

// body is where the bytes of a streamed reply go.
type body interface {
	io.Writer
	// begin sends the status, and any header that frames the body.
	begin() error
	// end marks the body as whole. If it is not called, the client sees a broken transfer.
	end() error
}

// newBody chooses the framing. It gives nil if only a Content-Length will do.
func (x *exchange) newBody() body {
	if x.r.ProtoAtLeast(1, 1) || x.r.Method == http.MethodHead || x.rendering != nil {
		return client{x}
	}
	if socket, isTCP := x.r.Context().Value(socketKey{}).(*net.TCPConn); isTCP {
		return resetting{client: client{x}, socket: socket}
	}
	return nil
}

// client writes a download, which may go on for as long as it flows.
type client struct {
	x *exchange
}

func (c client) begin() error {
	c.x.w.WriteHeader(http.StatusOK)
	c.x.streaming = true
	return nil
}

func (c client) Write(data []byte) (written int, err error) {
	const mostAtOnce = 64 << 10
	for written < len(data) {
		c.x.timeout.Stop()
		n, err := c.x.writeInTime(data[written:min(written+mostAtOnce, len(data))])
		c.x.timeout.Reset(c.x.server.limits.Timeout)
		written += n
		if err != nil {
			return written, errors.Join(errClientGone, err)
		}
	}
	return written, nil
}

func (client) end() error { return nil }

// The values of SO_LINGER that say how a socket closes.
const (
	closeWithReset = 0
	closeInOrder   = -1
)

// resetting has the kernel reset the connection if it closes before the end.
type resetting struct {
	client
	socket *net.TCPConn
}

func (r resetting) begin() error {
	if err := r.socket.SetLinger(closeWithReset); err != nil {
		return errors.Join(errClientGone, err)
	}
	return r.client.begin()
}

func (r resetting) end() error {
	if err := http.NewResponseController(r.x.w).Flush(); err != nil {
		return errors.Join(errClientGone, err)
	}
	return r.socket.SetLinger(closeInOrder)
}

// counter measures a body and sends nothing. Like a download, it may go on for as long as it flows.
type counter struct {
	x      *exchange
	length int64
}

func (c *counter) Write(data []byte) (int, error) {
	c.x.timeout.Reset(c.x.server.limits.Timeout)
	c.length += int64(len(data))
	return len(data), nil
}

var errLengthChanged = errors.New("the data changed after the reply was measured for an HTTP/1.0 client; " +
	"have the proxy speak HTTP/1.1, which in nginx is proxy_http_version 1.1")

// sized sends a body of a known length. It holds back the last byte until the
// end, so that a body that has grown since it was measured never looks whole.
type sized struct {
	client
	remaining int64
	last      []byte
}

func (s *sized) begin() error {
	s.x.w.Header().Set("Content-Length", strconv.FormatInt(s.remaining, 10))
	return s.client.begin()
}

func (s *sized) Write(data []byte) (int, error) {
	s.remaining -= int64(len(data))
	switch {
	case s.remaining < 0:
		return 0, errLengthChanged
	case s.remaining > 0 || len(data) == 0:
		return s.client.Write(data)
	}
	s.last = []byte{data[len(data)-1]}
	if n, err := s.client.Write(data[:len(data)-1]); err != nil {
		return n, err
	}
	return len(data), nil
}

func (s *sized) end() error {
	if s.remaining != 0 {
		return errLengthChanged
	}
	_, err := s.client.Write(s.last)
	return err
}
