package presentations

import (
	"fmt"
	"html"
	"strings"

	"kpiserver/facets"
	"kpiserver/kpi"
	"kpiserver/model"
)

// takeaway lists the downloads, links and snippets with which a view is used elsewhere.
type takeaway struct{ anywhere }

func (takeaway) Needs() []string { return []string{"titles"} }

func (takeaway) Present(m *model.Model) error {
	own := m.URL().Change(func(r *facets.Request) { r.Page = 0 })
	absolute := func(r model.Rewriter) string {
		if link := r.Link(); link != "" {
			return m.Site.Origin + link
		}
		return ""
	}
	sized := func(width, height int, scale float64) model.Rewriter {
		return own.Type(facets.PNG).Change(func(r *facets.Request) { r.Width, r.Height, r.Scale = width, height, kpi.BoundAt(scale) })
	}
	t := &model.Takeaway{
		Live: own.Absolute(), Pinned: m.Site.URL(model.PinPrefix + strings.TrimPrefix(own.Request().URL(), facets.Prefix)),
		Slide: sized(960, 540, 2).Link(), Preview: absolute(sized(800, 420, 1.5)),
	}
	for _, other := range m.Site.Vocabulary.Types() {
		if link := own.Type(other).Link(); link != "" && other != m.Request.Type {
			t.Downloads = append(t.Downloads, model.Link{Type: other, URL: link})
		}
	}
	if m.Chart != nil && m.Chart.CanBeEdited() {
		t.EditableSlide = own.Type(facets.PPTX).Change(func(r *facets.Request) { r.Charts = facets.NativeCharts }).Link()
	}
	t.Snippets = append(pictureSnippets(m, absolute(own.Type(facets.PNG)), t.Live), sheetSnippets(absolute(own.Type(facets.CSV).Change(func(r *facets.Request) { r.Locale = "" })))...)
	for _, shared := range []facets.Type{facets.PNG, facets.CSV} {
		if r := own.Type(shared); m.Site.Share != nil && r.Link() != "" {
			signed, expires := m.Site.Share(r.Request())
			t.Shares = append(t.Shares, model.Share{Type: shared, URL: m.Site.URL(signed.URL()), Expires: expires})
		}
	}
	m.Takeaway = t
	return nil
}

func pictureSnippets(m *model.Model, picture, page string) []model.Snippet {
	if picture == "" {
		return nil
	}
	width, height, _ := m.Request.Size()
	alt := strings.Join(strings.Fields(join(": ", m.Titles.Title, m.Titles.Subtitle)), " ")
	var plain strings.Builder
	for _, c := range alt {
		if strings.ContainsRune("\\[]<>*_`&", c) {
			plain.WriteByte('\\')
		}
		plain.WriteRune(c)
	}
	return []model.Snippet{
		{Label: "HTML", Text: fmt.Sprintf(`<a href="%s"><img src="%s" width="%d" height="%d" alt="%s"></a>`,
			html.EscapeString(page), html.EscapeString(picture), width, height, html.EscapeString(alt))},
		{Label: "Markdown", Text: fmt.Sprintf("[![%s](%s)](%s)", plain.String(), picture, page)},
	}
}

// sheetSnippets need no escaping: a canonical URL has no quote and no #.
func sheetSnippets(csv string) []model.Snippet {
	if csv == "" {
		return nil
	}
	return []model.Snippet{
		{Label: "Excel Power Query", Text: `= Table.PromoteHeaders(Csv.Document(Web.Contents("` + csv + `"), [Delimiter = ",", Encoding = 65001, QuoteStyle = QuoteStyle.Csv]))`},
		{Label: "Google Sheets", Text: `=IMPORTDATA("` + csv + `")`},
	}
}
