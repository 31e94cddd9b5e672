// Package chart lays a picture out once and writes it as PNG, SVG or PDF.
//
// [Lay] turns a [Spec] into a list of shapes and texts, in pixels from the top
// left. [Layout.Write] plays that list on a gonum/plot canvas.
package chart

import (
	"image"
	"time"

	"kpiserver/kpi"
)

// Style is a way to draw series.
type Style string

// The styles.
const (
	Line    Style = "line"
	Points  Style = "points"
	Bars    Style = "bars"
	Area    Style = "area"    // stacked
	Heatmap Style = "heatmap" // series × time
	Rank    Style = "rank"    // one bar a series
	Spark   Style = "spark"   // lines without axes

	// These give each series a cell or a row of its own.
	Number    Style = "number"    // its latest complete bucket, in large type
	Panels    Style = "panels"    // a small chart, on a scale that it shares
	Scorecard Style = "scorecard" // its points are a week, and the month, quarter and year to date
	Control   Style = "control"   // a line within its limits
)

// Format is a type of file.
type Format string

// The formats.
const (
	PNG Format = "png"
	SVG Format = "svg"
	PDF Format = "pdf"
)

// Spec says what to draw. Any text may be empty.
type Spec struct {
	Style         Style
	Width, Height int     // before Scale
	Scale         float64 // multiplies the pixels and keeps the layout; 0 means 1
	Dark          bool
	OnSlide       bool // the slide has the title, so the picture has none, and has larger type

	Title, Subtitle string // should name a lone series, as no label does
	MetricName      string // names a lone series where it must have a name, as in a [Plot]
	Unit            string // added to the subtitle unless that, the title or each number has it
	OwnSubtitle     string // takes the place of Subtitle, which moves to the footer
	Footer          string
	Remark          string // a line of its own in the footer
	SeriesNoun      string // what the series are, such as "customers"
	MemberNoun      string // what a pooled series is made of, such as "stations"
	Note            string // stands out beside the footer
	Warning         string // shown as a banner
	URL             string // goes into the file's metadata

	Range     kpi.Range
	Zone      *time.Location // nil means UTC
	WeekStart kpi.WeekStart
	YearStart kpi.YearStart
	Dates     bool       // times are calendar dates, held as midnights in UTC
	Step      kpi.Period // the bucket size if Bucketed, else the cadence; may be zero
	Bucketed  bool
	Additive  bool // the series' sum means something, so bars may be stacked

	YMin, YMax       kpi.Bound
	Log, ConnectGaps bool
	Target           kpi.Target
	Decimals         kpi.Bound // of the values' labels; if not valid, as many as it takes

	EarlierName string // says what [Series.Earlier] is, as "A year earlier" does; empty if there is none
	Change      bool   // the values are rises and falls

	Baseline kpi.Range // what the limits of Control rest on; empty for the range
	// Panels is for several metrics, and then takes the place of Unit, Target and Decimals. As the
	// last series are dropped for want of room, the metrics should take turns in Series.
	Panels []Panel

	Series      []Series // in the order to show
	TotalSeries int      // with those that a series pools; if not all are drawn, the picture says so
}

// Panel is a plot with a value axis of its own. In a style that [Style.HasCells], it describes one metric.
type Panel struct {
	Name, Unit string
	Target     kpi.Target
	Decimals   kpi.Bound

	scale int // the same for those that share a value axis; see withScales
}

// Series is one line, row or set of bars.
type Series struct {
	Key    string  // decides the colour
	Name   string  // empty means Key
	Points []Point // by ascending time
	Pools  int     // how many series it stands for, if it is the rest of them. It is then grey

	Thinned bool // some of its measurements are not among Points

	Metric, Panel int        // which of several it belongs to
	Better        kpi.Better // decides which changes have the colour of a miss; may be empty
	Degrees       bool       // its zero is arbitrary, so changes are never in percent

	// These are nil, or have the times of Points.
	Earlier              []Point
	TargetMin, TargetMax []Point // its own target, which does not judge where it is partial
	TargetName           string

	Pair     Pair    // for Panels; series that share a panel must follow each other
	Limits   *Limits // for Control
	Previous *Point  // for Scorecard: the week before that of its first point
}

// Pair places a series in the style Panels. The zero Pair gives it a panel of its own.
type Pair struct {
	PanelKey, PanelName string
	LineKey, LineName   string // the same in every panel
}

// Point is a measurement or a bucket.
type Point struct {
	Time, End kpi.Time // End is for buckets only
	Value     float64  // NaN for an empty bucket
	Partial   bool
	Lacking   bool  // a member of the series is missing from it
	Place     uint8 // among the periods of a scorecard, which their times may not tell apart
}

// Mark is where a point was drawn, in unscaled pixels from the top left.
type Mark struct {
	Series int // index in Spec.Series
	Point  Point
	Box    image.Rectangle
}

// InputError is a Spec that cannot be drawn because of what a user asked for.
type InputError struct {
	Parameter string // as named in a URL
	Message   string // a whole sentence that names the way out
}

func (e *InputError) Error() string { return e.Message }

// seriesCount returns how many series are drawn as themselves, and how many more are pooled.
func (s Spec) seriesCount() (own, pooled int) {
	for _, series := range s.Series {
		pooled += series.Pools
		if series.Pools == 0 {
			own++
		}
	}
	return own, pooled
}

func (s Spec) scale() float64 {
	if s.Scale == 0 {
		return 1
	}
	return s.Scale
}

func (s Spec) calendar() kpi.Calendar {
	calendar := kpi.Calendar{Zone: s.Zone, WeekStart: s.WeekStart, YearStart: s.YearStart}
	if s.Dates || s.Zone == nil {
		calendar.Zone = time.UTC
	}
	return calendar
}

// mostColumns bounds the detail of a very wide picture, and so its memory.
const mostColumns = 4096

// column is a length of time that is drawn no wider than a pixel, or than one of
// mostColumns.
func (s Spec) column() kpi.Time {
	columns := 1.0
	if pixels := float64(s.Width) * max(s.scale(), 1); pixels > 1 {
		columns = min(pixels, mostColumns)
	}
	return s.Range.Length()/kpi.Time(columns) + 1
}
