package model

import (
	"image"
	"io"

	"kpiserver/facets"
	"kpiserver/internal/chart"
	"kpiserver/kpi"
)

// Chart is a picture that has been laid out but not drawn. Its lengths are
// pixels at scale 1, from the top left.
type Chart struct {
	Width, Height int
	Style         facets.Style    // as drawn, which is not the request's where that would mislead
	Shown         int             // how many series are drawn as themselves
	Notes         []string        // its warning, and what it says of series that are missing, pooled or overlap
	Empty         bool            // all series were read, and none has a value
	Area          image.Rectangle // where the data is
	Span          kpi.Range       // the time from the area's left edge to its right
	// Layout is for files that hold several pictures. It is nil if another program's presentation made the chart.
	Layout *chart.Layout
	// Marks says where each point is.
	Marks func() []Mark
	// Draw writes the picture as PNG, SVG or PDF.
	Draw func(w io.Writer, format facets.Type) error
}

// CanBeEdited reports whether slide programs have the chart's style. It may still have too many points for them.
func (c *Chart) CanBeEdited() bool { return c.Layout != nil && c.Layout.HasPlot() }

// Mark is one drawn measurement or bucket.
type Mark struct {
	Series    int      // index in Model.Series
	Time, End kpi.Time // End is for buckets only
	Value     float64
	Partial   bool
	Box       image.Rectangle

	Comparison *Comparison // nil unless the request compares
	Target     kpi.Target  // the bucket's own, if a bound is a metric
	Lacking    bool        // a member of the series is missing from the bucket
	Signal     string      // why the value of a control chart is more than noise, in words
}
