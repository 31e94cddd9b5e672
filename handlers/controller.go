package handlers

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"mime"
	"strconv"
	"strings"
	"time"
	"unicode"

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
	err = cmp.Or(err, x.settleMetrics(x.path))
	if err == nil {
		err = s.serveView(x)
	}
	return s.withWayOut(x, err)
}

// serveView answers the exchange's request, which has no share token and no trace.
func (s *Server) serveView(x *exchange) error {
	x.url = x.request.URL()
	data, row, err := s.choose(x)
	if err != nil {
		return err
	}
	x.row, x.source = row, data.Source()

	url := x.site().URL(x.url)
	key := x.replyKey(data, url)
	cached, found := s.replies.Get(key)
	hit := found && !x.data.Stale() && time.Now().Before(cached.expires)
	x.trace.Looked(trace.Replies, hit)
	if hit && !x.trace.Detailed {
		return x.send(cached)
	}

	m := s.newModel(x)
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
	if !x.streaming && !x.data.Stale() && !x.trace.Detailed {
		s.replies.Set(key, reply, reply.bytes())
	}
	return nil
}

// listsMillions reports whether a view will write out a million measurements or more.
func listsMillions(m *model.Model) bool {
	return m.Raw != nil && m.Chart == nil && m.Raw.Estimate > 1e6 && !m.Request.Above.Valid && !m.Request.Below.Valid
}

// choose finds the request's metric and its row of the table.
func (s *Server) choose(x *exchange) (*dao.Dataset, *row, error) {
	data, err := site.Dataset(x.ctx, x.data, x.request.Metric)
	if err != nil {
		return nil, nil, err
	}
	if !s.table.offers(x.request.Facets) {
		return nil, nil, s.table.unsupported(x.request, s.site.Vocabulary)
	}
	return data, s.table[x.request.Facets], nil
}

// replyKey keeps a page that has share links for the user whose links they are.
func (x *exchange) replyKey(data *dao.Dataset, url string) string {
	key := x.generations(data) + " " + url
	if grant, canShare := x.grant(); canShare {
		key += " " + strconv.FormatInt(grant.Expires.Unix(), 10) + " " + grant.Issuer
	}
	return key
}

func (s *Server) newModel(x *exchange) *model.Model {
	m := &model.Model{
		Request:   x.request,
		Site:      x.site(),
		Limits:    s.limits,
		Zone:      x.request.Zone.Or(s.zone),
		Now:       kpi.TimeOf(s.now(x.request)).Ceil(kpi.OneSecond),
		WeekStart: cmp.Or(x.request.WeekStart, s.weekStart),
		YearStart: cmp.Or(x.request.YearStart, s.yearStart),
		Stale:     x.data.Stale,
		Memory:    x.memory,
	}
	if !x.request.Now.IsZero() {
		m.Now = x.request.Now.Resolve(facets.Clock{Calendar: m.AskedCalendar()}).From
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

// disposition names the file that a reply is saved as, in letters and digits of any script.
func disposition(r facets.Request, format facets.Format) string {
	if format.Page {
		return ""
	}
	const longest = 60
	separates := func(c rune) bool {
		return !unicode.IsLetter(c) && !unicode.IsDigit(c) && !unicode.IsMark(c) && c != '_'
	}
	name := []rune(strings.Join(strings.FieldsFunc(strings.Join(r.Metrics(), ","), separates), "-"))
	name = name[:min(len(name), longest)]
	file := strings.TrimPrefix(fmt.Sprintf("%s-%s.%s", string(name), r.Subject, r.Type), "-")
	if format.Download {
		return mime.FormatMediaType("attachment", map[string]string{"filename": file})
	}
	return mime.FormatMediaType("inline", map[string]string{"filename": file})
}
