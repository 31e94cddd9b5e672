package views

import (
	"encoding/json"
	"fmt"
	"html"
	"html/template"
	"image"
	"math/bits"
	"strconv"
	"strings"

	"kpiserver/facets"
	"kpiserver/internal/chart"
	"kpiserver/internal/text/units"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

// picture is the chart as a page embeds it.
type picture struct {
	source
	Sources []source // for other colours and screens, the first that matches wins
	Alt     string
	Hint    string
	Map     template.HTML
	Plot    string // JSON, for dragging; empty without a time axis
	Narrow  string // the page whose map fits the picture for phones

	Verdicts []string     // of a control chart
	Table    *chart.Table // of a scorecard, for screen readers
}

type source struct {
	Media, URL, Set, Sizes string
	Width, Height          int
}

// A phone gets a picture of its own, as the usual one's text would be too small.
// The script fetches its map, and repeats this condition.
const (
	narrowMedia               = "(max-width: 560px) and (scripting: enabled)"
	narrowWidth, narrowHeight = 380, 420
	darkMedia                 = "(prefers-color-scheme: dark)"
)

// newPicture returns nil if the handler table has no picture that a page can show.
func newPicture(m *model.Model) (*picture, error) {
	own := m.URL().Change(func(r *facets.Request) { r.Page = 0 })
	drawn := own.Type(facets.PNG)
	if !drawn.Offered() {
		drawn = own.Type(facets.SVG)
		if !drawn.Offered() {
			return nil, nil
		}
	}
	p := &picture{source: sourceOf(drawn, ""), Alt: altText(m)}
	if layout := m.Chart.Layout; layout != nil {
		p.Table = layout.Table()
		if m.Chart.Style == facets.Control {
			p.Verdicts = layout.Findings()
		}
	}
	inDark := func(r model.Rewriter) model.Rewriter {
		return r.Change(func(r *facets.Request) { r.Theme = facets.Dark })
	}
	narrow := drawn.Change(func(r *facets.Request) { r.Width, r.Height = narrowWidth, max(r.Height, narrowHeight) })
	hasNarrow, followsSystem := m.Request.Width == 0 && inDark(narrow).Link() != "", m.Request.Theme == "" && inDark(drawn).Link() != ""
	if hasNarrow {
		p.Narrow = narrow.Type(facets.HTML).String()
		if followsSystem {
			p.Sources = append(p.Sources, sourceOf(inDark(narrow), narrowMedia+" and "+darkMedia))
		}
		p.Sources = append(p.Sources, sourceOf(narrow, narrowMedia))
	}
	if followsSystem {
		p.Sources = append(p.Sources, sourceOf(inDark(drawn), darkMedia))
	}
	if m.ImageMap != nil {
		p.Map = mapElement(m)
		if m.ImageMap.Areas[0].URL != "" {
			p.Hint = m.ImageMap.Hint
		}
	}
	var err error
	p.Plot, err = plotOf(m)
	return p, err
}

// sourceOf offers a PNG at several scales, so that it is sharp on any screen.
func sourceOf(r model.Rewriter, media string) source {
	request := r.Request()
	width, height, scale := request.Size()
	s := source{Media: media, URL: r.String(), Width: width, Height: height, Sizes: strconv.Itoa(width) + "px"}
	if request.Width == 0 { // it grows with the page
		s.Sizes = "(min-width: 1200px) 960px, 800px"
	}
	s.Set = fmt.Sprintf("%s %.0fw", s.URL, float64(width)*scale)
	for _, denser := range []float64{2, 3} {
		if request.Type != facets.PNG || denser <= scale || denser > 2 && width > narrowWidth {
			continue
		}
		if link := r.Change(func(r *facets.Request) { r.Scale = kpi.BoundAt(denser) }).Link(); link != "" {
			s.Set += fmt.Sprintf(", %s %.0fw", link, float64(width)*denser)
		}
	}
	return s
}

// altText says what the picture is, and gives its highest and lowest value.
func altText(m *model.Model) string {
	kinds := map[facets.Style]string{
		facets.Line: "Line chart", facets.Points: "Scatter chart", facets.Bars: "Bar chart", facets.Area: "Stacked area chart",
		facets.Heatmap: "Heatmap", facets.Rank: "Ranking", facets.Spark: "Sparklines",
		facets.Number: "Number", facets.Panels: "Small line charts", facets.Scorecard: "Scorecard", facets.Control: "Control chart",
	}
	text := fmt.Sprintf("%s. %s, %s.", m.Titles.Title, m.Titles.Subtitle, m.PeriodName(m.Range))
	for _, note := range append([]string{m.Titles.Computed, m.Titles.Remark}, m.Chart.Notes...) {
		if note != "" {
			text += " " + strings.TrimSuffix(note, ".") + "."
		}
	}
	if kind := kinds[m.Chart.Style]; kind != "" {
		text = kind + ": " + text
	}
	if layout := m.Chart.Layout; layout != nil && layout.Findings() != nil {
		return text + " " + strings.Join(layout.Findings(), " ")
	}
	marks := m.Chart.Marks()
	if len(marks) == 0 || m.Chart.Style == facets.Scorecard { // whose periods differ in length
		return text
	}
	low, high := marks[0], marks[0]
	for _, mark := range marks {
		if mark.Value < low.Value {
			low = mark
		} else if mark.Value > high.Value {
			high = mark
		}
	}
	describe := func(mark model.Mark) string {
		when := words.Moment(mark.Time, m.Metric.Dates, m.Calendar())
		if m.Rolled != nil {
			when = m.PeriodName(kpi.Range{From: mark.Time, To: mark.End})
		}
		value := m.Format(&m.AllFigures()[m.Series[mark.Series].Metric]).Captioned(mark.Value)
		return fmt.Sprintf("%s (%s, %s)", value, m.Series[mark.Series].Name, when)
	}
	return text + " Highest: " + describe(high) + ". Lowest: " + describe(low) + "."
}

// mapElement is written by hand, as a template is too slow for a thousand areas.
// chart.js splits an area's alt text at its last two dots.
func mapElement(m *model.Model) template.HTML {
	var out strings.Builder
	out.Grow(len(m.ImageMap.Areas) * 200)
	fmt.Fprintf(&out, `<map name="drill" data-width="%d"`, m.Chart.Width)
	if len(m.ImageMap.Times) > 0 {
		times := make([]string, len(m.ImageMap.Times))
		for i, time := range m.ImageMap.Times {
			times[i] = time.Label
			if time.Range != nil {
				times[i] += "|" + time.Range[0] + "|" + time.Range[1]
			}
		}
		caption := units.Parse(m.Titles.Unit).Captioned("")
		fmt.Fprintf(&out, ` data-times="%s" data-unit="%s"`, html.EscapeString(strings.Join(times, ";")), html.EscapeString(caption))
	}
	out.WriteString(">\n")
	var line []byte
	for _, area := range m.ImageMap.Areas {
		line = appendBox(append(line[:0], `<area shape="rect" coords="`...), area.Box)
		if area.URL != "" {
			line = append(append(line, `" href="`...), html.EscapeString(area.URL)...)
		}
		line = append(append(line, `" alt="`...), html.EscapeString(area.Series+" · "+area.Time+" · "+area.Value)...)
		separator := `" data-parts="`
		for _, part := range area.Parts {
			line = append(appendBox(append(line, separator...), part.Box), '|')
			line, separator = append(append(strconv.AppendInt(line, int64(part.Time), 10), '|'), part.Value...), ";"
		}
		out.Write(append(line, "\">\n"...))
	}
	out.WriteString("</map>")
	return template.HTML(out.String())
}

func appendBox(line []byte, box image.Rectangle) []byte {
	for _, edge := range [...]int{box.Min.X, box.Min.Y, box.Max.X} {
		line = append(strconv.AppendInt(line, int64(edge), 10), ',')
	}
	return strconv.AppendInt(line, int64(box.Max.Y), 10)
}

// plot turns a drag into a range.
type plot struct {
	Width int    `json:"width"`
	Area  [4]int `json:"area"`
	From  int64  `json:"from"` // in milliseconds
	To    int64  `json:"to"`
	Zone  string `json:"zone"`
	Dates bool   `json:"dates"`
	Open  string `json:"open"`
}

func plotOf(m *model.Model) (string, error) {
	area, span := m.Chart.Area, m.Chart.Span
	if span.Empty() || m.Controls == nil {
		return "", nil
	}
	// Well under a pixel, so that a range that ends now does not change the page by the second.
	step := kpi.Time(1) << max(bits.Len64(uint64(span.Length()))-13, 10)
	text, err := json.Marshal(plot{
		Width: m.Chart.Width, Area: [4]int{area.Min.X, area.Min.Y, area.Max.X, area.Max.Y},
		From: int64(span.From.Floor(step) / 1000), To: int64(span.To.Floor(step) / 1000),
		Zone: m.Calendar().Zone.String(), Dates: m.Metric.Dates, Open: m.Controls.Time.Open,
	})
	return string(text), err
}
