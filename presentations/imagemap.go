package presentations

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"kpiserver/facets"
	"kpiserver/internal/text/units"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

// imageMap gives each mark of the chart a label and a link one step down.
type imageMap struct{ anywhere }

func (imageMap) Needs() []string { return []string{"titles", "chart"} }

// A map is part of a page, so its size is bounded. These are about the bytes
// that it takes there.
const (
	mapBytes  = 150_000
	areaBytes = 62 // besides its URL and its words
	partBytes = 24 // besides its value
	timeBytes = 8
)

func (imageMap) Present(m *model.Model) error {
	m.Chart.Marks = sync.OnceValue(m.Chart.Marks) // the controls and the page ask too
	marks := slices.Clone(m.Chart.Marks())
	if len(marks) == 0 {
		return nil
	}
	slices.SortStableFunc(marks, func(a, b model.Mark) int {
		return cmp.Or(cmp.Compare(a.Series, b.Series), cmp.Compare(a.Time, b.Time))
	})
	b := &mapper{Model: m, figures: m.AllFigures(), names: map[int]string{}, labels: map[kpi.Range]string{}, timeIndex: map[kpi.Range]int{}}
	for i := range b.figures {
		b.formats = append(b.formats, m.Format(&b.figures[i]))
		b.earlier = append(b.earlier, m.EarlierFormat(&b.figures[i]))
	}
	b.result.Hint = drillHint(m)
	room := max(mapBytes/b.bytesPerArea(marks), 1) // for areas
	if len(marks) <= room {
		b.addAreas(marks, nil, 1)
	} else {
		parts, bytes := b.parts(marks)
		const fewest = 100 // areas, which all who have no JavaScript depend on
		most := max(min(room-bytes*room/mapBytes, room/2), min(room, fewest))
		if series := marks[len(marks)-1].Series + 1; series > most {
			parts, b.result.Times = nil, nil
		}
		b.addAreas(marks, parts, strideFor(marks, most))
		b.result.Areas = b.result.Areas[:min(len(b.result.Areas), room)]
	}
	m.ImageMap = &b.result
	return nil
}

func drillHint(m *model.Model) string {
	switch {
	case m.DrillsToRows():
		return "to see what is behind it"
	case m.Request.Grouping != facets.Entities:
		return "to see who is behind it"
	case m.Rolled != nil || len(m.Series) > 1:
		return "to look closer"
	}
	return "to see the measurements around it"
}

type mapper struct {
	*model.Model
	figures   []model.Figure
	formats   []units.Format // for each figure
	earlier   []units.Format // likewise, of the values that it is compared with
	names     map[int]string // of series
	result    model.ImageMap
	labels    map[kpi.Range]string
	timeIndex map[kpi.Range]int
}

// bytesPerArea takes a sample, as names differ in length.
func (b *mapper) bytesPerArea(marks []model.Mark) int {
	const perEscape, sampled = 4, 24
	total, count := 0, 0
	for i := 0; i < len(marks); i += len(marks)/sampled + 1 {
		area := b.area(marks[i : i+1])
		total += areaBytes + len(area.URL) + perEscape*countEscapes(area.URL+area.Series) + len(area.Series) + len(area.Time) + len(area.Value)
		count++
	}
	return total / count
}

func countEscapes(text string) (count int) {
	for i := range len(text) {
		switch text[i] {
		case '&', '<', '>', '"', '\'':
			count++
		}
	}
	return count
}

// strideFor is how many neighbours must share an area for there to be at most
// so many areas, or else one for each series.
func strideFor(marks []model.Mark, most int) int {
	series := marks[len(marks)-1].Series + 1
	return len(marks)/max(most-series, 1) + 1
}

// parts describes every mark briefly, and says how many bytes that takes. It
// gives none if they would leave no room for areas.
func (b *mapper) parts(marks []model.Mark) (parts []model.Part, bytes int) {
	parts = make([]model.Part, len(marks))
	for i, mark := range marks {
		period := kpi.Range{From: mark.Time, To: mark.End}
		index, known := b.timeIndex[period]
		if !known {
			index, b.timeIndex[period] = len(b.result.Times), len(b.result.Times)
			time := b.mapTime(mark)
			b.result.Times, bytes = append(b.result.Times, time), bytes+timeBytes+len(time.Label)
			if time.Range != nil {
				bytes += timeBytes + len(time.Range[0]) + len(time.Range[1])
			}
		}
		parts[i] = model.Part{Box: mark.Box, Time: index, Value: b.number(mark, mark.Value)}
		bytes += partBytes + len(parts[i].Value)
		if bytes > mapBytes*7/8 {
			b.result.Times = nil
			return nil, 0
		}
	}
	return parts, bytes
}

func (b *mapper) mapTime(mark model.Mark) model.MapTime {
	time := model.MapTime{Label: b.timeLabel([]model.Mark{mark})}
	if b.Rolled != nil {
		r := b.URL().Within(kpi.Range{From: mark.Time, To: mark.End}).Request()
		time.Range = &[2]string{r.From.String(), r.To.String()}
	}
	return time
}

func (b *mapper) addAreas(marks []model.Mark, parts []model.Part, stride int) {
	for start := 0; start < len(marks); {
		end := start + 1
		for end < min(start+stride, len(marks)) && marks[end].Series == marks[start].Series {
			end++
		}
		area := b.area(marks[start:end])
		if parts != nil && end-start > 1 {
			area.Parts = parts[start:end]
		}
		b.result.Areas, start = append(b.result.Areas, area), end
	}
}

// area stands for consecutive marks of one series.
func (b *mapper) area(marks []model.Mark) model.Area {
	first, last := marks[0], marks[len(marks)-1]
	box, low, high := first.Box, first.Value, first.Value
	for _, mark := range marks[1:] {
		box, low, high = box.Union(mark.Box), min(low, mark.Value), max(high, mark.Value)
	}
	value := b.number(first, low)
	if low != high {
		value += " to " + b.number(first, high)
	}
	value = b.format(first).Unit.Captioned(value)
	if len(marks) == 1 {
		value = join(" · ", value, b.comparison(first), b.target(first), b.lackingWords(first), signalWords(first))
	}
	period := kpi.Range{From: first.Time, To: last.End}
	if b.Rolled == nil {
		period = b.around(first.Time, last.Time)
	}
	return model.Area{
		Box: box, Series: b.name(first.Series), Time: b.timeLabel(marks), Value: value,
		URL: b.Drill(first.Series, period, low/2+high/2),
	}
}

// around is the period that a click on measurements opens: the whole range if
// that singles out their series, and else the calendar periods that hold them.
func (b *mapper) around(first, last kpi.Time) kpi.Range {
	const fewest = 7 // measurements
	if len(b.Series) > 1 {
		return b.Range
	}
	unit := kpi.Minute
	for unit < kpi.Year && kpi.One(unit).Length() < fewest*b.Metric.Cadence.Length() {
		unit++
	}
	return b.Calendar().Bucket(first, kpi.One(unit)).Hull(b.Calendar().Bucket(last, kpi.One(unit)))
}

func (b *mapper) name(series int) string {
	if _, known := b.names[series]; !known {
		b.names[series] = b.Label(b.Series[series])
	}
	return b.names[series]
}

// format is for values in the unit of a mark.
func (b *mapper) format(mark model.Mark) units.Format {
	format := b.formats[b.Series[mark.Series].Metric]
	format.Target = cmp.Or(mark.Target, format.Target)
	return format
}

func (b *mapper) number(mark model.Mark, value float64) string { return b.format(mark).Number(value) }

// comparison gives "a year earlier 80 kg, change +20 kg or +25.0%", less what the mark's value is itself.
func (b *mapper) comparison(mark model.Mark) string {
	c := mark.Comparison
	if c == nil || !kpi.Finite(c.Earlier) {
		return ""
	}
	as, format := b.Rolled.Steps.As, b.earlier[b.Series[mark.Series].Metric]
	text := earlierWords(b.Model) + " " + format.Captioned(c.Earlier)
	if c.Partial {
		text += " (partial)"
	}
	var changes []string
	if as != facets.Change && kpi.Finite(c.Change) {
		if format.Unit.IsPercent() {
			format.Unit = units.Parse("points")
		}
		changes = append(changes, plusSign(c.Change)+format.Captioned(c.Change))
	}
	if as != facets.PercentChange && kpi.Finite(c.ChangePercent) {
		changes = append(changes, plusSign(c.ChangePercent)+strconv.FormatFloat(c.ChangePercent, 'f', 1, 64)+"%")
	}
	if changes == nil {
		return text
	}
	return text + ", change " + join(" or ", changes...)
}

func plusSign(change float64) string {
	if change > 0 {
		return "+"
	}
	return ""
}

// target is that of the mark's own bucket. A fixed one is written in the picture.
func (b *mapper) target(mark model.Mark) string {
	if mark.Target.IsZero() {
		return ""
	}
	return "target " + words.TargetWith(mark.Target, func(bound kpi.Bound) string { return b.number(mark, bound.Value) })
}

func signalWords(mark model.Mark) string {
	if mark.Signal == "" {
		return ""
	}
	return "signal: " + strings.ToLower(mark.Signal)
}

func (b *mapper) lackingWords(mark model.Mark) string {
	if mark.Lacking {
		return words.NotAllReported(words.Things(b.EntityName))
	}
	return ""
}

func (b *mapper) timeLabel(marks []model.Mark) string {
	first, last := marks[0], marks[len(marks)-1]
	if b.Rolled == nil {
		label := words.Moment(first.Time, b.Metric.Dates, b.Calendar())
		if last.Time != first.Time {
			label += " – " + words.Moment(last.Time, b.Metric.Dates, b.Calendar())
		}
		return label
	}
	period := kpi.Range{From: first.Time, To: last.End}
	label, known := b.labels[period]
	if !known {
		label = b.PeriodName(period)
		b.labels[period] = label
	}
	if first.Partial || last.Partial {
		label += " (partial)"
	}
	return label
}
