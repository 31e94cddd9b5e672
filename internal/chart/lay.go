package chart

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"kpiserver/internal/chart/typeface"
	"kpiserver/internal/text/units"
	"kpiserver/kpi"
)

// styleTraits is what differs between styles.
type styleTraits struct {
	// draw fills the sheet's free space and returns how many series fit.
	// If that is fewer than all, the picture is laid out again.
	draw func(*sheet) (fit int)
	// rowHeight is the height that one more series needs, at zoom 1.
	rowHeight  float64
	mostSeries int

	// These are for the styles that have cells.
	cell     cellShape       // zero if the cells are rows
	prepare  func(Spec) Spec // may change the spec's series in place; may be nil
	explains bool            // it says itself what is partial or lacks a member
}

// HasCells reports whether the style sets series apart, so that those of different metrics need nothing in common.
func (s Style) HasCells() bool { return s == Number || s == Panels || s == Scorecard || s == Control }

func traitsOf(style Style) (styleTraits, bool) {
	switch style {
	case Line, "":
		return styleTraits{draw: (*sheet).drawLines, rowHeight: 26, mostSeries: mostColors}, true
	case Points:
		return styleTraits{draw: (*sheet).drawPoints, rowHeight: 26, mostSeries: mostColors}, true
	case Bars:
		return styleTraits{draw: (*sheet).drawBars, rowHeight: 26, mostSeries: mostColors}, true
	case Area:
		return styleTraits{draw: (*sheet).drawArea, rowHeight: 26, mostSeries: mostColors}, true
	case Heatmap:
		return styleTraits{draw: (*sheet).drawHeatmap, rowHeight: 13, mostSeries: 500}, true
	case Rank:
		return styleTraits{draw: (*sheet).drawRank, rowHeight: 16, mostSeries: 1000}, true
	case Spark:
		return styleTraits{draw: (*sheet).drawSpark, rowHeight: 26, mostSeries: 100}, true
	case Number:
		return styleTraits{draw: (*sheet).drawNumbers, cell: numberShape(), mostSeries: 60, prepare: upToHeadline, explains: true}, true
	case Panels:
		return styleTraits{draw: (*sheet).drawMultiples, cell: multipleShape(), mostSeries: 60}, true
	case Scorecard:
		return styleTraits{draw: (*sheet).drawScorecard, rowHeight: 17, mostSeries: 200, explains: true}, true
	case Control:
		return styleTraits{draw: (*sheet).drawControls, cell: controlShape(), mostSeries: 30}, true
	}
	return styleTraits{}, false
}

// MaxSeries is the most series that can be read in a picture of this size.
// Long texts may leave room for fewer; see [Layout.Shown]. For Panels it counts panels.
func MaxSeries(style Style, width, height int) int {
	m, known := traitsOf(style)
	if !known || width < 1 || height < 1 {
		return 1
	}
	sizes := metricsOf(width, height)
	if m.cell != (cellShape{}) {
		columns, rows := m.cell.room(float64(width)-2*sizes.margin, float64(height)-2*sizes.margin, sizes.zoom)
		return min(columns*rows, m.mostSeries)
	}
	frame := 2*sizes.margin + 4*sizes.title
	return min(max(int((float64(height)-frame)/(m.rowHeight*sizes.zoom)), 1), m.mostSeries)
}

// Lay places everything in the picture. Its only errors are *[InputError].
func Lay(spec Spec, fonts *Fonts) (*Layout, error) {
	if err := cmp.Or(CheckSize(spec.Width, spec.Height, spec.scale(), mostPixels), checkBounds(spec)); err != nil {
		return nil, err
	}
	m, known := traitsOf(spec.Style)
	if !known {
		return nil, &InputError{"style", fmt.Sprintf("The style %q has no picture. Use line, points, bars, area, heatmap, rank, spark, number, panels, scorecard or control.", spec.Style)}
	}
	fewest := 1 // series, so that every metric has one
	stacksMetrics := spec.Panels != nil && !spec.Style.HasCells()
	if stacksMetrics {
		fewest = spec.metricCount()
	}
	most := MaxSeries(spec.Style, spec.Width, spec.Height)
	if spec.Style == Panels {
		most *= MostLines
	}
	spec = tidy(spec, max(most, fewest))
	if spec.Style.HasCells() {
		spec = withScales(spec)
	}
	if m.prepare != nil {
		spec = m.prepare(spec)
	}
	count := len(spec.Series)
	for {
		spec.Series = spec.Series[:count]
		data := summarize(spec)
		if spec.Log && data.count == 0 && data.notPositive > 0 {
			return nil, &InputError{"log", "A logarithmic axis needs values above zero, and these are all zero or less. Leave out log."}
		}
		if m.explains {
			data.partial, data.lacking = false, false
		}
		s := framedSheet(spec, data, fonts)
		if data.count == 0 {
			s.drawNoData()
			return s.Layout, nil
		}
		var fit int
		if stacksMetrics {
			fit = s.drawPanels(m.draw)
		} else {
			fit = max(m.draw(s), 1)
		}
		if fit >= count {
			s.drawLacking()
			s.origin = s
			return s.Layout, nil
		}
		if count <= fewest {
			return nil, tooSmallFor(spec, fewest)
		}
		count = max(fit, fewest)
	}
}

func checkBounds(spec Spec) error {
	switch low, high := spec.YMin, spec.YMax; {
	case !kpi.Finite(low.Or(0)):
		return &InputError{"ymin", "ymin must be a finite number."}
	case !kpi.Finite(high.Or(0)):
		return &InputError{"ymax", "ymax must be a finite number."}
	case low.Or(math.Inf(-1)) >= high.Or(math.Inf(1)):
		return &InputError{"ymin", fmt.Sprintf("ymin (%s) must be below ymax (%s). Change one of them, or leave it out.", low, high)}
	case spec.Log && low.Or(1) <= 0:
		return &InputError{"ymin", fmt.Sprintf("A logarithmic axis cannot start at %s. Give a ymin above zero, or leave out log.", low)}
	case spec.Log && high.Or(1) <= 0:
		return &InputError{"ymax", fmt.Sprintf("A logarithmic axis cannot end at %s. Give a ymax above zero, or leave out log.", high)}
	}
	return nil
}

// tidy returns a spec whose texts can be drawn, and leaves the caller's alone.
func tidy(spec Spec, mostSeries int) Spec {
	spec.Title, spec.Subtitle, spec.Unit = clean(spec.Title), clean(spec.Subtitle), clean(spec.Unit)
	spec.Footer, spec.Warning, spec.URL = clean(spec.Footer), clean(spec.Warning), typeface.Clean(spec.URL)
	spec.Note, spec.EarlierName = clean(spec.Note), clean(spec.EarlierName)
	own, pooled := spec.seriesCount()
	spec.TotalSeries = max(spec.TotalSeries, own+pooled)
	series := make([]Series, min(len(spec.Series), mostSeries))
	for i := range series {
		series[i] = spec.Series[i]
		series[i].Name = cmp.Or(clean(series[i].Name), clean(series[i].Key))
		if spec.wholeRange() && spec.Style != Scorecard {
			series[i].Points = complete(series[i].Points)
		}
	}
	spec.Series = series
	if unit := units.Said(spec.Unit); !mentions(spec, unit) {
		spec.Subtitle = joinWords(spec.Subtitle, ", ", unit)
	}
	if spec.Log {
		spec.Subtitle = joinWords(spec.Subtitle, " ", "(log scale)")
	}
	for _, bound := range []*kpi.Bound{&spec.Target.Min, &spec.Target.Max} {
		bound.Valid = bound.Valid && kpi.Finite(bound.Value)
	}
	return spec
}

// clean also bounds the work that one text can cause.
func clean(text string) string {
	const mostBytes = 1500
	if len(text) > mostBytes {
		text = strings.ToValidUTF8(text[:mostBytes], "") + ellipsis
	}
	return typeface.Clean(text)
}

func joinWords(first, between, second string) string {
	if first == "" || second == "" {
		return first + second
	}
	return first + between + second
}
