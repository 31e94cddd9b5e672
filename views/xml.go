package views

import (
	"bytes"
	_ "embed"
	"encoding/xml"
	"io"

	"kpiserver/facets"
	"kpiserver/model"
)

// xmlView writes what jsonView does, under a published schema.
type xmlView struct{}

func (xmlView) Needs() []string               { return nil }
func (xmlView) Supports(f facets.Facets) bool { return f.Type == facets.XML }

//go:embed kpi.xsd
var schema string

// XMLSchema returns the schema of XML replies and of the XML catalogue.
func XMLSchema() string { return schema }

// XMLSchemaPath is where a server publishes [XMLSchema].
const XMLSchemaPath = "/kpi.xsd"

type xmlTail struct {
	Notice string    `xml:"notice,omitempty"`
	Stale  bool      `xml:"stale,omitempty"`
	Links  []xmlLink `xml:"links>link"`
	// Metrics is nil unless there are several.
	Metrics *xmlMetrics `xml:"metrics"`
}

type xmlMetrics struct {
	Metrics []metricDocument `xml:"metric"`
}

type xmlLink struct {
	Type facets.Type `xml:"type,attr"`
	URL  string      `xml:"href,attr"`
}

func xmlSyntax() syntax {
	return syntax{
		openSeries: func(series seriesDocument) ([]byte, error) {
			start, err := unclosed(series, element("series"))
			return append(start, "<points>\n"...), err
		},
		closeSeries: "</points></series>\n", time: `<point time="`, value: `" value="`,
		count: `" count="`, reporting: `" reporting="`, expected: `" expected="`, partial: `" partial="`, closePoint: "\"/>\n",
		beforeName: `" `, afterName: `="`,
	}
}

func element(name string) xml.StartElement { return xml.StartElement{Name: xml.Name{Local: name}} }

func rootElement(name string, site model.Site) xml.StartElement {
	root := element(name)
	root.Attr = []xml.Attr{
		{Name: xml.Name{Local: "xmlns:xsi"}, Value: "http://www.w3.org/2001/XMLSchema-instance"},
		{Name: xml.Name{Local: "xsi:noNamespaceSchemaLocation"}, Value: site.URL(XMLSchemaPath)},
	}
	return root
}

// unclosed encodes a document without its end tag, so that more can go in it.
func unclosed[Document any](document Document, start xml.StartElement) ([]byte, error) {
	var encoded bytes.Buffer
	err := xml.NewEncoder(&encoded).EncodeElement(document, start)
	return bytes.TrimSuffix(encoded.Bytes(), []byte("</"+start.Name.Local+">")), err
}

func (xmlView) Write(w io.Writer, m *model.Model) error {
	described := describeHead(m)
	head, err := unclosed(described, rootElement("kpi", m.Site))
	if err != nil {
		return err
	}
	out := newOutput(w)
	out.buf = append(append(append(out.buf, xml.Header...), head...), '\n')
	notice, err := writeSeries(out, xmlSyntax(), m)
	if err != nil {
		return err
	}
	rest := xmlTail{Notice: notice, Stale: m.Stale()}
	if described.Metrics != nil {
		rest.Metrics = &xmlMetrics{Metrics: described.Metrics}
	}
	for _, link := range m.Links {
		rest.Links = append(rest.Links, xmlLink(link))
	}
	tail, err := unclosed(rest, element("kpi"))
	if err != nil {
		return err
	}
	out.buf = append(append(out.buf, bytes.TrimPrefix(tail, []byte("<kpi>"))...), "</kpi>\n"...)
	return out.flush()
}

func writeXML[Document any](w io.Writer, document Document, start xml.StartElement) error {
	if _, err := io.WriteString(w, xml.Header); err != nil {
		return err
	}
	encoder := xml.NewEncoder(w)
	encoder.Indent("", " ")
	return encoder.EncodeElement(document, start)
}

func (xmlView) Explain(w io.Writer, problem model.Problem) error {
	return writeXML(w, describeProblem(problem), xml.StartElement{Name: xml.Name{Space: "urn:ietf:rfc:7807", Local: "problem"}})
}

func (xmlView) List(w io.Writer, catalog model.Catalog) error {
	return writeXML(w, describeCatalog(catalog), rootElement("catalog", catalog.Site))
}
