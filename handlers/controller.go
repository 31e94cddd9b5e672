package handlers

import (
	"cmp"
	"context"
	"io"
	"strconv"
	"strings"
	"time"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/ops/trace"
	"kpiserver/internal/site"
	"kpiserver/kpi"
	"kpiserver/model"
)

// serveKPI is the one controller: it takes the row that supports the URL's
// facets and runs its command, its presentations and its view.
func (s *Server) serveKPI(x *exchange) (err error) {
	x.request, err = x.parse()
	x.request.Share, x.request.Trace = "", false // neither may get into a reply that others are served
	err = cmp.Or(err, settleMetrics(x.ctx, x.data, &x.request, x.path))
	if err == nil {
		err = s.serveView(x)
	}
	return s.withWayOut(x, err)
}

// serveView answers the exchange's request, which has no share token and no trace.
func (s *Server) serveView(x *exchange) error {
	x.url = x.request.URL()
	data, row, err := s.choose(x, x.request)
	if err != nil {
		return err
	}
	x.row, x.source = row, data.Source()

	url := x.site().URL(x.url)
	key := x.replyKey(url)
	if cached, hit := s.cachedReply(x, key); hit {
		return x.send(cached)
	}

	m := s.newModel(x, x.request)
	if err := row.prepare(x.ctx, data, m); err != nil {
		return err
	}
	reply := x.newReply(url)
	reply.links = alternates(m)
	reply.disposition = disposition(x.request, x.format())
	reply.streamsEarly = !x.format().Page && listsMillions(m)
	write := func(w io.Writer) error { return row.view.Write(w, m) }
	if err := x.respond(reply, write); err != nil {
		return err
	}
	s.keepReply(x, key, reply)
	return nil
}

// cachedReply finds none for a request that is traced, as the trace is of making it.
func (s *Server) cachedReply(x *exchange, key string) (*reply, bool) {
	cached, found := s.replies.Get(key)
	hit := found && !x.data.Stale() && time.Now().Before(cached.expires)
	x.trace.Looked(trace.Replies, hit)
	return cached, hit && !x.trace.Detailed
}

func (s *Server) keepReply(x *exchange, key string, finished *reply) {
	if !x.streaming && !x.data.Stale() && !x.trace.Detailed {
		s.replies.Set(key, finished, finished.bytes())
	}
}

// listsMillions reports whether a view will write out a million measurements or more.
func listsMillions(m *model.Model) bool {
	return m.Raw != nil && m.Chart == nil && m.Raw.Estimate > 1e6 && !m.Request.Above.Valid && !m.Request.Below.Valid
}

// choose finds a request's metric and its row of the table.
func (s *Server) choose(x *exchange, r facets.Request) (*dao.Dataset, *row, error) {
	data, err := site.Dataset(x.ctx, x.data, r.Metric)
	if err != nil {
		return nil, nil, err
	}
	if !s.table.offers(r.Facets) {
		return nil, nil, s.table.unsupported(r, s.site.Vocabulary)
	}
	return data, s.table[r.Facets], nil
}

// prepare makes the model of a request other than the exchange's own.
func (s *Server) prepare(x *exchange, m *model.Model) error {
	data, row, err := s.choose(x, m.Request)
	if err != nil {
		return err
	}
	return row.prepare(x.ctx, data, m)
}

// replyKey keeps a page that has share links for the user whose links they are.
func (x *exchange) replyKey(url string) string {
	key := x.generations(x.request) + url
	if grant, canShare := x.grant(); canShare {
		key += " " + strconv.FormatInt(grant.Expires.Unix(), 10) + " " + grant.Issuer
	}
	return key
}

func (s *Server) newModel(x *exchange, r facets.Request) *model.Model {
	m := &model.Model{
		Request:   r,
		Site:      x.site(),
		Limits:    s.limits,
		Zone:      r.Zone.Or(s.zone),
		Now:       kpi.TimeOf(s.now(r)).Ceil(kpi.OneSecond),
		WeekStart: cmp.Or(r.WeekStart, s.weekStart),
		YearStart: cmp.Or(r.YearStart, s.yearStart),
		Stale:     x.data.Stale,
		Memory:    x.memory,
	}
	if !r.Now.IsZero() {
		m.Now = r.Now.Resolve(facets.Clock{Calendar: m.AskedCalendar()}).From
	}
	return m
}

// prepare runs the row's command and then its presentations.
func (r *row) prepare(ctx context.Context, data *dao.Dataset, m *model.Model) error {
	if err := r.command.Run(ctx, data, m); err != nil {
		return err
	}
	for _, presentation := range r.presentations {
		if err := presentation.Present(m); err != nil {
			return err
		}
	}
	return nil
}

// alternates are the items of the Link header.
func alternates(m *model.Model) []string {
	var links []string
	for _, format := range m.Site.Vocabulary.Formats {
		other := m.URL().Type(format.Type)
		if format.Type == m.Request.Type || !other.Offered() {
			continue
		}
		mediaType, _, _ := strings.Cut(format.ContentType, ";")
		links = append(links, "<"+other.String()+`>; rel="alternate"; type="`+mediaType+`"`)
	}
	return links
}
