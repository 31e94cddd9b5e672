package facets

import (
	"cmp"

	"kpiserver/kpi"
)

// Request is a parsed URL. A parameter that was left out has its zero value.
//
// The tags declare the parameters, in the order of the canonical URL: param
// is the name, enum or min and max bound the value, and example is a value
// that works.
type Request struct {
	Metric string
	More   []string // the metrics after the first, if there are several
	Facets

	Entity  []string   `param:"entity" example:"Berlin" doc:"Keep these entities. * is a wildcard and \\* a star."`
	Group   []string   `param:"group" example:"region:Europe" doc:"Keep these groups' members. The classification is needed only if the key is in several."`
	Without []string   `param:"without" example:"region:Europe" doc:"Leave out an entity, or a group as classification:key. * is a wildcard."`
	Every   kpi.Period `param:"every" example:"month" doc:"The size of a bucket: minute, hour, day, week, month, quarter, year, all, or a multiple such as 15m, 6h, 6M or 5y."`
	By      string     `param:"by" example:"region" doc:"The classification that the grouping groups uses."`
	ThenBy  string     `param:"then_by" example:"region" doc:"A second classification, which gives a series for each pair that occurs."`
	Of      string     `param:"of" example:"region" doc:"The classification whose groups the subject distinct counts. Left out: the entities."`
	From    Moment     `param:"from" example:"2020-03-15" doc:"The start of the range: a year, quarter, month, week, date or time, or relative, such as now-30d or latest-1M/M."`
	To      Moment     `param:"to" example:"2020-03-31" doc:"The end of the range. A date or a longer period is included whole; a clock time is excluded."`
	Zone    Zone       `param:"tz" example:"Europe/Berlin" doc:"The IANA zone of buckets and times. Left out: the server's."`
	Now     Moment     `param:"now" example:"2020-03-15T14:00:00Z" doc:"A fixed present, for links that must not move."`
	Percent kpi.Bound  `param:"p" min:"0" max:"100" example:"95" doc:"The percentile that the subject percentile gives."`
	Above   kpi.Bound  `param:"above" example:"0" doc:"Keep only measurements greater than this, before any roll-up."`
	Below   kpi.Bound  `param:"below" example:"100" doc:"Keep only measurements less than this, before any roll-up."`
	Target  kpi.Target `param:"target" example:"10..20" doc:"A target in place of the metric's: 99.5.., ..200 or 10..20. A bound may be another metric, as in budget.."`
	Sort    Sort       `param:"sort" enum:"name,value,-value" example:"-value" doc:"The order of series: by name, or by the subject over the whole range."`
	Limit   int        `param:"limit" min:"1" example:"10" doc:"Keep the first so many series."`
	Others  bool       `param:"others" example:"1" doc:"With limit: add the series (other), which pools all that were cut."`

	Compare   Shift         `param:"compare" example:"1y" doc:"Hold each bucket against an earlier one: previous, or a shift such as 1y, 1M, 52w or 7d."`
	As        Transform     `param:"as" enum:"share,running,index,change,percent_change" example:"running" doc:"Show each value as a share of all series, a running total, an index from 100, or its change."`
	Reset     kpi.Period    `param:"reset" enum:"month,quarter,year" example:"year" doc:"With as=running: start again in each such period."`
	Window    int           `param:"window" min:"1" max:"100000" example:"12" doc:"Pool the measurements of the last so many buckets."`
	Smooth    int           `param:"smooth" min:"1" max:"100000" example:"7" doc:"Take the mean of the last so many buckets' values."`
	Baseline  Baseline      `param:"baseline" example:"2023-01..2024-06" doc:"The period whose buckets set the limits of the style control. Left out: the range."`
	WeekStart kpi.WeekStart `param:"week_start" enum:"monday,tuesday,wednesday,thursday,friday,saturday,sunday" example:"sunday" doc:"The day on which weeks start. Left out: the server's."`
	YearStart kpi.YearStart `param:"year_start" enum:"january,february,march,april,may,june,july,august,september,october,november,december" example:"april" doc:"The month in which years and their quarters start. Left out: the server's."`

	Width    int       `param:"width" min:"16" example:"800" doc:"A picture's width in pixels at scale 1. Left out: 800."`
	Height   int       `param:"height" min:"16" example:"450" doc:"A picture's height in pixels at scale 1. Left out: 450."`
	Scale    kpi.Bound `param:"scale" min:"0.25" max:"16" example:"2" doc:"Multiplies a picture's pixels and keeps its layout."`
	Title    string    `param:"title" example:"Availability" doc:"A title in place of the metric's name."`
	Subtitle string    `param:"subtitle" example:"The West leads" doc:"A subtitle in place of the computed one, which moves to the footer."`
	Note     string    `param:"note" example:"Before returns" doc:"A further line in the footer."`
	Theme    Theme     `param:"theme" enum:"light,dark" example:"dark" doc:"A picture's colours."`
	YMin     kpi.Bound `param:"ymin" example:"0" doc:"The low end of the value axis."`
	YMax     kpi.Bound `param:"ymax" example:"100" doc:"The high end of the value axis."`
	Log      bool      `param:"log" example:"1" doc:"Draw the value axis logarithmically."`
	Gaps     Gaps      `param:"gaps" enum:"show,connect" example:"connect" doc:"Whether a line is joined across missing data."`
	Charts   Charts    `param:"charts" enum:"picture,native" example:"native" doc:"Whether slides hold pictures, or charts that can be edited."`

	Layout Layout `param:"layout" enum:"wide,long" example:"long" doc:"A table's shape: a column for each series, or a row for each point."`
	Locale Locale `param:"locale" example:"de" doc:"A language tag. Where it writes decimal commas, CSV does too, with ; between cells."`
	Page   int    `param:"page" min:"1" max:"1000000000" example:"2" doc:"The page of an HTML table."`
	Trace  bool   `param:"trace" example:"1" doc:"Show an admin how the reply was made."`
	Share  string `param:"share" doc:"A signed token that opens this one reply without a login."`
}

// Sort is an order of series.
type Sort string

// The orders. A series without a value comes last in both orders by value.
const (
	ByName            Sort = "name"
	ByValue           Sort = "value"
	ByValueDescending Sort = "-value"
)

// Theme is a picture's colours.
type Theme string

// The themes.
const (
	Light Theme = "light"
	Dark  Theme = "dark"
)

// Gaps says what a line does where data is missing.
type Gaps string

// The ways to draw a gap.
const (
	ShowGaps    Gaps = "show"
	ConnectGaps Gaps = "connect"
)

// Charts says what slides hold.
type Charts string

// The kinds of chart on a slide.
const (
	PictureCharts Charts = "picture"
	NativeCharts  Charts = "native"
)

// Layout is the shape of a table.
type Layout string

// The layouts.
const (
	Wide Layout = "wide"
	Long Layout = "long"
)

// MaxMetrics is how many one URL can name.
const MaxMetrics = 12

// Metrics lists all that the request names.
func (r Request) Metrics() []string { return append([]string{r.Metric}, r.More...) }

// Size returns a picture's size at scale 1 and its scale, with the defaults filled in.
func (r Request) Size() (width, height int, scale float64) {
	if r.Type == PPTX { // the room under a slide's title
		return cmp.Or(r.Width, 960), cmp.Or(r.Height, 424), r.Scale.Or(2)
	}
	return cmp.Or(r.Width, 800), cmp.Or(r.Height, 450), r.Scale.Or(1)
}

// Order returns the order of series, with the style's default filled in.
func (r Request) Order() Sort {
	switch {
	case r.Sort != "":
		return r.Sort
	case r.Style == Rank:
		return ByValueDescending
	}
	return ByName
}
