package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/text"

	"kpiserver/internal/text/words"
)

// drawSpark gives each series a row with its own scale and its latest value.
func (s *sheet) drawSpark() (fit int) {
	s.drawKey(s.keyEntries())
	b, count := s.free, len(s.spec.Series)
	if fit = s.rowsThatFit(b, s.label*1.6); fit < count && count > 1 {
		return fit
	}
	latest := make([]Point, count)
	labels := make([]string, count)
	for i, series := range s.spec.Series {
		var ok bool
		if latest[i], ok = s.lastDrawable(series.Points); !ok {
			latest[i].Value = math.NaN()
		}
		labels[i] = s.labelsOf(latest[i : i+1])[0]
	}
	switch {
	case s.bare && count == 1:
		b = s.drawTinyValue(b, labels[0])
	case count == 1 && !s.headed:
		b = s.drawLargeValue(b, labels[0])
	default:
		b.bottom = min(b.bottom, b.top+float64(count)*max(90*s.zoom, b.height()/4))
		b = s.drawRowValues(s.drawRowNames(b, s.labelType().in(s.theme.title), 0.28), latest)
	}
	dot := min(3*s.zoom, b.width()/4)
	b.right -= dot
	b = s.aligned(b)
	for i := range s.spec.Series {
		row := b.row(i, count)
		if count > 1 {
			row.top, row.bottom = row.top+row.height()*0.16, row.bottom-row.height()*0.16
		}
		s.drawSparkLine(row, i)
	}
	s.plotArea, s.span = b, s.lineSpan()
	return count
}

// drawTinyValue writes the value at the right of a picture that has no other
// text, if there is room, and returns the rest of b.
func (s *sheet) drawTinyValue(b box, label string) box {
	s.bare = false
	defer func() { s.bare = true }()
	const smallest = 8
	style := s.valueType(s.colors[0])
	style.size = math.Floor(min(max(b.height()*0.42, 11), 22, b.height()))
	note, noteStyle, noteHeight := "", typeStyle{size: smallest, color: s.theme.faint}, 0.0
	if s.spec.TotalSeries > 1 && b.height() >= style.size+smallest {
		note, noteHeight = "1 of "+words.Count(s.spec.TotalSeries), smallest+2
	}
	width := max(s.width(label, style), s.width(note, noteStyle))
	if style.size < smallest || width > b.width()*0.4 {
		return b
	}
	s.write(label, style, b.right, b.middle()-noteHeight/2, text.XRight)
	s.write(note, noteStyle, b.right, b.middle()+style.size*0.6, text.XRight)
	b.right -= width + style.size/2
	return b
}

// drawLargeValue writes the value above the line, as on a dashboard's tile.
func (s *sheet) drawLargeValue(b box, label string) box {
	style := s.valueType(s.colors[0])
	style.size = 1
	style.size = math.Floor(min(s.title*2.4, b.height()*0.3, b.width()/s.width(label, style)))
	s.write(label, style, b.left, b.top+style.size/2, text.XLeft)
	b.top += style.size + s.gap*1.5
	return b
}

// drawRowValues writes faintly a value that is of an earlier bucket than the others.
func (s *sheet) drawRowValues(b box, latest []Point) box {
	labels := s.labelsOf(latest)
	for i, label := range labels {
		row := b.row(i, len(labels))
		style := s.valueType(s.theme.title)
		if s.spec.Bucketed && latest[i].Time < s.data.latest {
			style = s.labelType().in(s.theme.faint)
		}
		s.write(label, style, b.right, row.middle(), text.XRight)
		if i > 0 && !s.bare {
			s.rule(s.free.left, b.right, row.top, s.theme.grid)
		}
	}
	b.left, b.right = b.left+s.gap, max(b.right-s.widest(labels, s.valueType(s.theme.title))-s.gap*1.5, b.left+s.gap+1)
	return b
}

func (s *sheet) drawSparkLine(row box, index int) {
	points := s.spec.Series[index].Points
	own := summary{low: math.Inf(1), high: math.Inf(-1)}
	if own.addSeries(s.spec.Series[index], s.spec.Log); own.count == 0 {
		return
	}
	p := &panel{box: row, span: s.lineSpan(), axis: tight(s.values(own.low, own.high, row.height())).Axis()}
	s.drawTargetBand(p)
	s.drawTarget(p)
	s.drawTargetSteps(p, index)
	if s.spec.Change {
		s.drawZero(p)
	}
	width := s.lineWidth(p, points)
	if len(s.spec.Series) > 1 || s.headed {
		width = min(width, max(1.5*s.zoom, 1))
	}
	s.drawEarlierLine(p, s.spec.Series[index].Earlier, s.theme.quiet(s.sparkColor(index)), width)
	s.drawSeriesLine(p, index, pen{color: s.sparkColor(index), width: width})
}

// sparkColor is the same for all rows, which their names tell apart.
func (s *sheet) sparkColor(index int) color.RGBA {
	if (len(s.spec.Series) > 1 || s.headed) && s.spec.Series[index].Pools == 0 {
		return s.theme.series[0]
	}
	return s.colors[index]
}
