package handlers

import (
	"bytes"
	"cmp"
	"io"
	"strings"

	"kpiserver/facets"
	"kpiserver/internal/site/board"
	"kpiserver/internal/text/suggest"
	"kpiserver/internal/text/words"
	"kpiserver/model"
	"kpiserver/views"
)

// serveBoard answers with a board. Each tile takes its row of the handler table, as its URL would alone.
func (s *Server) serveBoard(x *exchange) error {
	address, err := x.parseBoard(x.path)
	if err != nil {
		return err
	}
	return s.serveBoardAt(x, address)
}

// parseBoard reads a board's address, without the share token and the trace, and makes its request the exchange's.
func (x *exchange) parseBoard(path string) (board.Address, error) {
	address, err := board.Parse(x.server.site.Vocabulary, path, x.r.URL.RawQuery, x.r.Header.Get("Accept"))
	address.Request.Share, address.Request.Trace = "", false
	x.request = address.Request
	return address, err
}

func (s *Server) serveBoardAt(x *exchange, address board.Address) error {
	x.request, x.url = address.Request, address.URL()
	view, err := s.boardWriter(x.request.Type)
	if err != nil {
		return err
	}
	b, err := s.openBoard(x, address)
	if err != nil {
		return err
	}
	url := x.site().URL(x.url)
	key := b.replyKey(url)
	if cached, hit := s.cachedReply(x, key); hit {
		return x.send(cached)
	}
	// A file is made whole before any of it is sent, so that a failed tile gives an error's status.
	file := &boardFile{memory: b.memory.part(), most: b.memory.most}
	x.memory.release() // what the overview's planning took
	if err := x.memory.forBoard(func() error { return view.WriteBoard(file, b.Board) }); err != nil {
		return b.asProblem(err)
	}
	reply := x.newReply(url)
	reply.disposition = dispositionOf(fileName(cmp.Or(b.Key, b.Title), "board"), x.format())
	expires := x.data.Expires()
	if b.failed { // so that no cache keeps the error
		expires = x.began
	}
	if file.Len() > largestReply {
		return x.respond(reply, file.writeTo)
	}
	reply.finish(bytes.Clone(file.Bytes()), expires)
	x.memory.release()
	if !b.failed {
		s.keepReply(x, key, reply)
	}
	return x.send(reply)
}

func (s *Server) boardWriter(t facets.Type) (views.BoardWriter, error) {
	if view, found := s.boardView(t); found {
		return view, nil
	}
	var types []facets.Type
	for _, other := range s.site.Vocabulary.Types() {
		if _, found := s.boardView(other); found {
			types = append(types, other)
		}
	}
	return nil, facets.NotFoundf("", "A board has no %s. Its types are %s.", strings.ToUpper(string(t)), suggest.List(types))
}

// boardView has none for SVG, although the view of that type writes boards in its others.
func (s *Server) boardView(t facets.Type) (view views.BoardWriter, found bool) {
	if t == facets.SVG {
		return nil, false
	}
	return viewFor[views.BoardWriter](s.registry, t)
}

// boardFile holds a board's bytes, within the working memory.
type boardFile struct {
	bytes  bytes.Buffer
	memory model.Memory
	most   int64
}

func (f *boardFile) Write(piece []byte) (int, error) {
	size := int64(f.Len() + len(piece))
	if size > f.most {
		return 0, facets.Invalidf("", "This board takes more than %s bytes, a quarter of limits.working_memory. "+
			"Try a shorter range, longer buckets or fewer tiles.", words.Count(f.most))
	}
	if err := f.memory.Reserve(2 * size); err != nil { // a buffer doubles as it grows
		return 0, err
	}
	return f.bytes.Write(piece)
}

func (f *boardFile) Len() int      { return f.bytes.Len() }
func (f *boardFile) Bytes() []byte { return f.bytes.Bytes() }

func (f *boardFile) writeTo(w io.Writer) error {
	_, err := w.Write(f.Bytes())
	return err
}
