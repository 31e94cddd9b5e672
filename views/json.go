package views

import (
	"bytes"
	"encoding/json"
	"io"

	"kpiserver/facets"
	"kpiserver/model"
)

// jsonView writes series of points for programs.
type jsonView struct{}

func (jsonView) Needs() []string               { return nil }
func (jsonView) Supports(f facets.Facets) bool { return f.Type == facets.JSON }

// jsonTail is the fields after the series: what is known only once they are read.
type jsonTail struct {
	Links  map[facets.Type]string `json:"links"`
	Notice string                 `json:"notice,omitempty"`
	Stale  bool                   `json:"stale,omitempty"`
	jsonTrace
}

// jsonTrace is the last field of any document that an admin asked to trace.
type jsonTrace struct {
	Trace *model.Trace `json:"trace,omitempty"`
}

func traceOf(site model.Site) jsonTrace {
	if site.Trace == nil {
		return jsonTrace{}
	}
	return jsonTrace{new(site.Trace())}
}

func jsonSyntax() syntax {
	return syntax{
		openSeries: func(series seriesDocument) ([]byte, error) {
			object, err := json.Marshal(series)
			if err != nil {
				return nil, err
			}
			return append(object[:len(object)-1], `,"points":[`...), nil
		},
		closeSeries: "]}", between: ",", time: `{"time":"`, value: `","value":`, noValue: `","value":null`,
		count: `,"count":`, reporting: `,"reporting":`, expected: `,"expected":`, partial: `,"partial":`, closePoint: "}",
		beforeName: `,"`, afterName: `":`, quote: `"`, null: "null",
	}
}

func (jsonView) Write(w io.Writer, m *model.Model) error {
	head, err := json.Marshal(describeHead(m))
	if err != nil {
		return err
	}
	out := newOutput(w)
	out.buf = append(append(out.buf, head[:len(head)-1]...), `,"series":[`...)
	notice, err := writeSeries(out, jsonSyntax(), m)
	if err != nil {
		return err
	}
	rest := jsonTail{Links: map[facets.Type]string{}, Notice: notice, Stale: m.Stale(), jsonTrace: traceOf(m.Site)}
	for _, link := range m.Links {
		rest.Links[link.Type] = link.URL
	}
	var tail bytes.Buffer
	encoder := json.NewEncoder(&tail)
	encoder.SetEscapeHTML(false) // so that a person can copy a link with its &
	if err := encoder.Encode(rest); err != nil {
		return err
	}
	out.buf = append(append(out.buf, "],"...), tail.Bytes()[1:]...)
	return out.flush()
}

func (jsonView) Explain(w io.Writer, problem model.Problem) error {
	return json.NewEncoder(w).Encode(struct {
		problemDocument
		Details *model.Trace `json:"trace_details,omitempty"` // trace is the key here
	}{describeProblem(problem), traceOf(problem.Site).Trace})
}

func (jsonView) List(w io.Writer, catalog model.Catalog) error {
	return json.NewEncoder(w).Encode(struct {
		catalogDocument
		jsonTrace
	}{describeCatalog(catalog), traceOf(catalog.Site)})
}
