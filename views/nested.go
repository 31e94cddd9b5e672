package views

import (
	"math"
	"strconv"

	"kpiserver/kpi"
	"kpiserver/model"
)

// syntax is the text between the parts of a series in JSON or in XML. Points
// are written by hand, as there can be millions of them.
type syntax struct {
	openSeries                          func(seriesDocument) ([]byte, error)
	closeSeries, between                string // between series, and between points
	time, value, noValue                string
	count, reporting, expected, partial string
	closePoint                          string
	beforeName, afterName               string // of any further field
	quote                               string // around a text that needs no escaping
	null                                string // empty if a field with no value is left out
}

// nested writes each series with its points.
type nested struct {
	*output
	syntax
	model   *model.Model
	figures []model.Figure
	ofStyle []styleField
	stamps  *stamper
	opened  int  // the series begun so far
	first   bool // the open series has no point yet
	found   bool // there was a measurement
	// tooShort says that a series has too few buckets for a control chart, if one has.
	tooShort string
}

// writeSeries returns what the reader must be told of them, if anything.
func writeSeries(out *output, s syntax, m *model.Model) (notice string, err error) {
	n := &nested{output: out, syntax: s, model: m, figures: m.AllFigures(), ofStyle: styleFields(m), stamps: forPrograms(m)}
	if m.Rolled != nil {
		err = n.buckets()
	} else {
		err = n.measurements()
	}
	if err == nil {
		err = n.open(len(m.Series) - 1)
	}
	if n.opened > 0 {
		n.text(n.closeSeries)
	}
	if !n.found {
		return model.NoData, err
	}
	return n.tooShort, err
}

// open begins the series up to the one with this index.
func (n *nested) open(index int) error {
	for ; n.opened <= index; n.opened++ {
		if n.opened > 0 {
			n.text(n.closeSeries + n.between)
		}
		start, err := n.openSeries(describeSeries(n.figures, n.model.Series[n.opened]))
		if err != nil {
			return err
		}
		n.buf, n.first = append(n.buf, start...), true
	}
	return nil
}

func (n *nested) measurements() error {
	for run, err := range n.model.Raw.Read(len(n.model.Series), n.model.Range) {
		if err == nil {
			err = n.open(run.Series)
		}
		for i := 0; err == nil && i < run.Block.Len(); i++ {
			n.beginPoint(run.Block.Times[i], run.Block.Values[i])
			n.text(n.closePoint)
			err = n.spill()
		}
		if err != nil {
			return err
		}
		n.found = true
	}
	return nil
}

func (n *nested) buckets() error {
	for column, err := range n.model.Columns(len(n.model.Series)) {
		if err == nil {
			err = n.column(&column)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// column writes the next series.
func (n *nested) column(column *model.Column) error {
	fields := fieldsOf(n.model, n.figures[n.model.Series[n.opened].Metric])
	if control := column.Control; control != nil && !control.Known() && n.tooShort == "" {
		n.tooShort = n.model.TooShortForLimits(n.model.Series[n.opened], control.Basis)
	}
	err := n.open(n.opened)
	for i := 0; err == nil && i < len(column.Aggregates); i++ {
		a := column.Aggregates[i]
		n.beginPoint(column.Buckets.At(i).From, a.Value)
		n.buf = strconv.AppendInt(append(n.buf, n.count...), a.Count, 10)
		n.buf = strconv.AppendInt(append(n.buf, n.reporting...), int64(a.Reporting), 10)
		n.buf = strconv.AppendInt(append(n.buf, n.expected...), int64(a.Expected), 10)
		n.buf = strconv.AppendBool(append(n.buf, n.partial...), column.Buckets.Partial(i))
		if column.Earlier != nil {
			n.comparison(column.Earlier[i])
		}
		if column.Targets != nil {
			fields.bounds(column.Targets[i], n.number)
		}
		n.styleFields(column, i)
		n.text(n.closePoint)
		n.found, err = n.found || a.Count > 0, n.spill()
	}
	return err
}

func (n *nested) comparison(comparison model.Comparison) {
	n.number(earlierField, comparison.Earlier)
	n.number(changeField, comparison.Change)
	n.number(changePercentField, comparison.ChangePercent)
	n.beginField(earlierPartialField)
	n.buf = strconv.AppendBool(n.buf, comparison.Partial)
}

func (n *nested) styleFields(column *model.Column, bucket int) {
	for _, field := range n.ofStyle {
		switch {
		case field.ofWeek && bucket > 0:
		case field.number != nil:
			n.number(field.name, field.number(column, bucket))
		default:
			n.beginField(field.name)
			n.text(n.quote + field.text(column, bucket) + n.quote)
		}
	}
}

// number writes a field, whose value is missing if it is NaN.
func (n *nested) number(name string, value float64) {
	switch {
	case !math.IsNaN(value):
		n.beginField(name)
		n.buf = kpi.AppendNumber(n.buf, value)
	case n.null != "":
		n.beginField(name)
		n.text(n.null)
	}
}

func (n *nested) beginField(name string) {
	n.text(n.beforeName)
	n.text(name)
	n.text(n.afterName)
}

func (n *nested) beginPoint(t kpi.Time, value float64) {
	if !n.first {
		n.text(n.between)
	}
	n.first = false
	n.buf = n.stamps.append(append(n.buf, n.time...), t)
	if math.IsNaN(value) {
		n.text(n.noValue)
	} else {
		n.buf = kpi.AppendNumber(append(n.buf, n.value...), value)
	}
}
