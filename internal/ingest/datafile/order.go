package datafile

import (
	"fmt"
	"strings"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/kpi"
)

// witness is a cell that a message can point to.
type witness struct {
	line int // 0 if there is none
	text string
}

func (w *witness) keepFirst(line int, text string) {
	if w.line == 0 {
		*w = witness{line: line, text: strings.Clone(clip(text))}
	}
}

// orderVote rules out date orders as it sees dates that they can't read.
type orderVote struct {
	noun     noun
	out      [3]bool // by cell.Order
	spans    [3]kpi.Range
	decisive witness // the first date that ruled out day first or month first
	doubtful witness // the first date that two orders read differently
	dayMonth bool    // day first and month first differ on some date
	undotted bool
	asked    bool
	used     bool // some date depended on the order
}

func newOrderVote(asked string, rows noun) *orderVote {
	v := &orderVote{noun: rows, asked: asked != ""}
	for order := cell.DMY; order <= cell.YMD; order++ {
		v.out[order] = v.asked && !strings.EqualFold(asked, order.String())
	}
	return v
}

// order is the first that is still possible.
func (v *orderVote) order() cell.Order {
	order := cell.DMY
	for v.out[order] {
		order++
	}
	return order
}

// read fills the zero moment m by some order that is still possible.
func (v *orderVote) read(text string, line int, m *cell.Moment) bool {
	first := v.order()
	if ok := cell.Written.Read(text, first, m); !m.Ordered {
		return ok
	} else if !ok {
		*m = cell.Moment{}
	}
	moments := [3]cell.Moment{}
	moments[first] = *m
	for order := first + 1; order <= cell.YMD; order++ {
		if !v.out[order] && !cell.Written.Read(text, order, &moments[order]) {
			moments[order] = cell.Moment{}
		}
	}
	if moments[cell.DMY].Year+moments[cell.MDY].Year+moments[cell.YMD].Year == 0 {
		return false
	}
	v.count(&moments, text, line)
	*m = moments[v.order()]
	v.used, v.undotted = true, v.undotted || !m.Dotted
	return true
}

func (v *orderVote) count(moments *[3]cell.Moment, text string, line int) {
	var walls [3]kpi.Time
	for order := range moments {
		wall, ok := moments[order].Wall()
		if !ok && !v.out[order] && cell.Order(order) != cell.YMD {
			v.decisive.keepFirst(line, text)
		}
		walls[order], v.out[order] = wall, !ok
		v.spans[order] = v.spans[order].Hull(kpi.Range{From: wall, To: wall + 1})
	}
	for order, wall := range walls {
		if !v.out[order] && wall != walls[v.order()] {
			v.doubtful.keepFirst(line, text)
			v.dayMonth = v.dayMonth || cell.Order(order) == cell.MDY
		}
	}
}

// settle leaves one order, or says why it can't. 31/01/20 is also a date with
// the year first; that is set aside where it would scatter the dates more widely.
func (v *orderVote) settle() error {
	order := v.order()
	dayOrMonth := order == cell.DMY && !v.out[cell.MDY] && v.dayMonth && v.undotted
	yearFirst := order != cell.YMD && !v.out[cell.YMD] && v.spans[cell.YMD].Length() < v.spans[order].Length()
	if dayOrMonth || yearFirst {
		var flags []string
		for other := order; other <= cell.YMD; other++ {
			if !v.out[other] && (other != cell.YMD || yearFirst) {
				flags = append(flags, "--date-order "+other.String())
			}
		}
		return fmt.Errorf("%s: %q can be read in more than one order, and no date in the file shows which; add %s",
			v.noun.at(v.doubtful.line), v.doubtful.text, strings.Join(flags, " or "))
	}
	v.out = [3]bool{true, true, true}
	v.out[order] = false
	return nil
}

// refusal says why read gave false for text.
func (v *orderVote) refusal(text string) string {
	switch {
	case !hasForm(text, cell.Written):
		return fmt.Sprintf("%q is not a date; correct it, or name the time column with --time", clip(text))
	case v.asked:
		return fmt.Sprintf("%q is not a date under --date-order %s", clip(text), v.order())
	}
	return fmt.Sprintf("%q is not in the order of %q in %s; write all dates one way (--date-order names it)",
		clip(text), v.decisive.text, v.noun.at(v.decisive.line))
}
