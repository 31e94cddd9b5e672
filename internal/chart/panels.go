package chart

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/text"
)

// part is a panel that has series, and what it takes to draw it.
type part struct {
	Panel
	series []int // indexes in the spec's
	spec   Spec
	data   summary
}

// parts deals the series out to their panels, metric by metric. ymin and ymax
// are in one unit, so they hold for the first panel only.
func (s *sheet) parts() (parts []part) {
	for index, panel := range s.spec.Panels {
		p := part{Panel: panel, spec: s.spec}
		for i, series := range s.spec.Series {
			if series.Panel == index {
				p.series = append(p.series, i)
			}
		}
		if len(p.series) == 0 {
			continue
		}
		slices.SortStableFunc(p.series, func(a, b int) int { return cmp.Compare(s.spec.Series[a].Metric, s.spec.Series[b].Metric) })
		p.spec.Series, p.spec.Additive = nil, false
		p.spec.Unit, p.spec.Target, p.spec.Decimals = panel.Unit, panel.Target, panel.Decimals
		if index > 0 {
			p.spec.YMin.Valid, p.spec.YMax.Valid = false, false
		}
		for _, i := range p.series {
			p.spec.Series = append(p.spec.Series, s.spec.Series[i])
		}
		p.data = summarize(p.spec)
		p.data.first, p.data.last, p.data.end, p.data.latest = s.data.first, s.data.last, s.data.end, s.data.latest
		parts = append(parts, p)
	}
	return parts
}

// drawPanels draws one panel under the other, and returns how many series fit.
// It does so twice: the first time finds the edges that all plots can share.
func (s *sheet) drawPanels(draw func(*sheet) int) (fit int) {
	if s.spec.Style != Heatmap {
		s.drawKey(s.earlierEntries())
	}
	parts := s.parts()
	rows, ok := s.panelRows(parts)
	if !ok {
		return len(s.spec.Series) - 1
	}
	shared := box{left: math.Inf(-1), right: math.Inf(1)}
	fit = len(s.spec.Series)
	for i, p := range parts {
		trial := s.panelSheet(parts, i, rows[i], &Layout{fonts: s.fonts, document: s.document})
		fit -= len(p.series) - trial.drawPart(p, draw)
		if trial.plotArea.width() > 0 {
			shared.left, shared.right = max(shared.left, trial.plotArea.left), min(shared.right, trial.plotArea.right)
		}
	}
	if fit < len(s.spec.Series) {
		return fit
	}
	var top float64
	for i, p := range parts {
		sub, marked := s.panelSheet(parts, i, rows[i], s.Layout), len(s.marks)
		if len(parts) > 1 && shared.left < shared.right && !math.IsInf(shared.left, 0) {
			sub.edges = shared
		}
		sub.drawPart(p, draw)
		renumber(s.marks[marked:], p.series)
		top = cmp.Or(top, s.plotArea.top)
	}
	s.plotArea.top = top
	return fit
}

// panelRows shares the free space out, and reports whether each panel gets enough.
func (s *sheet) panelRows(parts []part) (rows []box, ok bool) {
	if len(parts) == 1 {
		return []box{s.free}, true
	}
	between := s.gap * 1.5
	axis, overhead := s.timeAxisHeight(), s.labelType().lineHeight()+s.gap*0.75+between
	if s.spec.Style == Rank || s.spec.Style == Spark || s.spec.Style == Bars && s.spec.wholeRange() {
		axis = 0
	}
	if s.spec.Style == Heatmap {
		overhead += 3 * s.note // for its key
	}
	weights, total, least := make([]float64, len(parts)), 0.0, 2.4*s.label
	for i, p := range parts {
		weights[i] = 1
		if s.spec.Style == Rank || s.spec.Style == Spark || s.spec.Style == Heatmap {
			weights[i], least = float64(len(p.series)), 1.25*s.label
		}
		total += weights[i]
	}
	each := (s.free.height() - axis + between - overhead*float64(len(parts))) / total
	row := s.free
	for i := range parts {
		row.bottom = row.top + overhead + each*weights[i] - between
		if i == axisPart(parts) {
			row.bottom += axis
		}
		rows = append(rows, row)
		row.top = row.bottom + between
	}
	return rows, !s.bare && each >= least
}

// axisPart is the panel that has the time axis: the lowest with data.
func axisPart(parts []part) int {
	last := len(parts) - 1
	for last > 0 && parts[last].data.count == 0 {
		last--
	}
	return last
}

func (s *sheet) panelSheet(parts []part, index int, row box, layout *Layout) *sheet {
	p, sub := parts[index], *s
	sub.Layout, sub.spec, sub.data, sub.free = layout, p.spec, p.data, row
	sub.inPanel, sub.headed, sub.axisBelow = true, len(parts) > 1, index < axisPart(parts)
	sub.colors = make([]color.RGBA, len(p.series))
	for i, series := range p.series {
		sub.colors[i] = s.colors[series]
	}
	return &sub
}

// drawPart names a lone series in the heading, as no label does.
func (s *sheet) drawPart(p part, draw func(*sheet) int) (fit int) {
	if s.headed {
		name, style := clean(p.Name), s.valueType(s.theme.title)
		if len(p.series) == 1 {
			name = s.spec.Series[0].Name
		}
		if len(p.series) == 1 && (s.spec.Style == Line || s.spec.Style == Points || s.spec.Style == Bars) {
			style = s.valueType(s.colors[0])
		}
		faint, middle := s.labelType().in(s.theme.faint), s.free.top+style.lineHeight()/2
		unit := s.shorten(clean(s.unit().Caption()), faint, s.free.width()/3)
		name = s.shorten(name, style, s.free.width()-s.width(unit, faint)-s.gap)
		s.write(unit, faint, s.free.left+s.write(name, style, s.free.left, middle, text.XLeft)+s.gap*0.75, middle, text.XLeft)
		s.free.top += style.lineHeight() + s.gap*0.75
	}
	if s.data.count == 0 {
		s.drawNoData()
		return len(p.series)
	}
	fit = max(draw(s), 1)
	if s.headed && s.free.height() < 1.2*s.label { // its key took the room
		return min(fit, len(p.series)-1)
	}
	return fit
}

// renumber makes a panel's marks name the series of the whole picture.
func renumber(marks []func(add func(Mark)), series []int) {
	for i, each := range marks {
		marks[i] = func(add func(Mark)) {
			each(func(mark Mark) {
				mark.Series = series[mark.Series]
				add(mark)
			})
		}
	}
}

// aligned gives a plot the left and right edges that all panels share.
func (s *sheet) aligned(b box) box {
	if s.edges.width() > 0 {
		b.left, b.right = s.edges.left, s.edges.right
	}
	return b
}

// metricCount is how many metrics have series.
func (s Spec) metricCount() int {
	metrics := map[int]bool{}
	for _, series := range s.Series {
		metrics[series.Metric] = true
	}
	return len(metrics)
}

func tooSmallFor(spec Spec, metrics int) error {
	const frame, perMetric, narrowest = 200, 110, 480
	return &InputError{"height", fmt.Sprintf("A picture of %d × %d has no room for these %d metrics. Ask for fewer, or try width=%d&height=%d.",
		spec.Width, spec.Height, metrics, max(spec.Width, narrowest), max(frame+perMetric*metrics, spec.Height*3/2))}
}
