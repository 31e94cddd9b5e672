package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"kpiserver/kpi"
)

func numberShape() cellShape {
	return cellShape{width: 140, height: 86, across: 28, down: 22, aspect: 1.3}
}

// upToHeadline ends each series at the bucket that a number shows: its latest that is complete, or
// else its latest. A sparkline of complete buckets loses the partial ones at its start too.
func upToHeadline(spec Spec) Spec {
	hasValue := func(p Point) bool { return kpi.Finite(p.Value) }
	isComplete := func(p Point) bool { return hasValue(p) && !p.Partial }
	for i := range spec.Series {
		series, counts := &spec.Series[i], isComplete
		if !slices.ContainsFunc(series.Points, counts) {
			counts = hasValue
		}
		from, to := max(slices.IndexFunc(series.Points, counts), 0), len(series.Points)
		for to > from && !counts(series.Points[to-1]) {
			to--
		}
		for _, points := range []*[]Point{&series.Points, &series.Earlier, &series.TargetMin, &series.TargetMax} {
			if *points != nil {
				*points = (*points)[from:to]
			}
		}
	}
	return spec
}

// drawNumbers sets all of its numbers alike, so that none seems to matter more.
func (s *sheet) drawNumbers() (fit int) {
	g := s.newGrid(s.free, len(s.spec.Series), numberShape())
	if g.count < len(s.spec.Series) {
		return g.count
	}
	cells := s.cellsByMetric()
	headlines := make([]headline, len(cells))
	for i, c := range cells {
		headlines[i] = c.headline()
		headlines[i].unit = s.unitCaption(c)
		s.findings = append(s.findings, s.about(c, headlines[i].sentence()))
	}
	plan := s.planNumbers(g, headlines)
	for i, c := range cells {
		b := g.cell(i)
		if !g.startsRow(i) {
			s.post(b.left-g.across/2, b.top, b.bottom, s.theme.grid)
		}
		if i >= g.columns {
			s.rule(b.left, b.right, b.top-g.down/2, s.theme.grid)
		}
		c.drawIn(b, func() { c.drawNumber(headlines[i], plan) })
	}
	return len(cells)
}

// about starts a finding with the name of its series, if there are several.
func (s *sheet) about(c *cell, finding string) string {
	if len(s.spec.Series) > 1 {
		return c.spec.Series[0].Name + ": " + finding
	}
	return finding
}

// numberPlan is the sizes that all cells share.
type numberPlan struct {
	large, small float64 // of type
	named        bool
	twoLines     bool // what a change is against goes below it
	beside       bool // the sparkline is at the right of the texts, not below them
}

func (s *sheet) planNumbers(g grid, headlines []headline) numberPlan {
	b := g.cell(0)
	plan := numberPlan{named: g.count > 1 && !s.bare}
	plan.small = math.Round(min(max(min(b.height()/15, b.width()/17), s.label), s.title))
	if b.height() < 7*s.label {
		plan.small = s.note
	}
	small := typeStyle{size: plan.small}
	s.bare = false // a number is all that there is to see
	widest, lines := 0.0, 0.0
	for _, h := range headlines {
		widest = max(widest, s.width(h.value, typeStyle{size: 1, bold: true}))
		lines = max(lines, h.lines())
	}
	if plan.named {
		lines++
	}
	pitch := numberPitch(small)
	room := b.height() - lines*pitch
	if room > 2.6*plan.small+pitch {
		plan.twoLines = slices.ContainsFunc(headlines, func(h headline) bool { return !s.changeFits(h, small, b.width()) })
	}
	if plan.twoLines {
		room -= small.lineHeight()
	}
	wanted := min(b.height()*0.3, s.title*5)
	plan.beside = room < 1.15*max(wanted, 2.2*plan.small)+2.4*plan.small
	if plan.beside {
		wanted = room / 1.15
	}
	plan.large = math.Floor(min(max(wanted, 2.2*plan.small), max(room/1.15, 1.5*plan.small), b.height(), b.width()/widest))
	return plan
}

func numberPitch(small typeStyle) float64 { return math.Round(small.size * 1.45) }

// drawNumber leaves out the last of its lines if they have no room.
func (c *cell) drawNumber(h headline, plan numberPlan) {
	b, labelled := c.free, len(c.labels)
	c.bare = false
	small := typeStyle{size: plan.small, color: c.theme.text}
	if plan.named {
		c.drawCellHeading(c.spec.Series[0].Name, h.unit, plan.small)
		c.free.top += numberPitch(small) - small.lineHeight()
	}
	large := typeStyle{plan.large, true, c.theme.title}
	if !kpi.Finite(h.point.Value) {
		large.color = c.theme.faint
	}
	if c.free.height() < 1.15*large.size+small.lineHeight() {
		c.free.top = c.free.middle() - large.size*0.55
	}
	c.write(h.value, large, b.left, c.free.top+large.size*0.52, text.XLeft)
	valueRow := box{b.left + c.width(h.value, large), c.free.top, b.right, c.free.top + large.size}
	c.free.top += math.Round(large.size * 1.12)
	c.drawHeadlineLines(h, small, plan.twoLines)
	if !kpi.Finite(h.point.Value) {
		return
	}
	c.addMarks([]Mark{{0, h.point, box{b.left, valueRow.top, valueRow.left, valueRow.bottom}.pixels()}})
	if plan.beside {
		c.drawNumberLine(c.roomBeside(valueRow, c.labels[labelled:], plan), false)
		return
	}
	c.free.top += plan.small * 0.8
	c.drawNumberLine(c.free, c.free.height() > 5*c.label)
}

// roomBeside is at the right of all texts if they leave enough, and else at the right of the value.
func (c *cell) roomBeside(valueRow box, texts []label, plan numberPlan) box {
	room := box{valueRow.left, valueRow.top + plan.large*0.15, valueRow.right, min(c.free.top, c.free.bottom)}
	for _, label := range texts {
		room.left = max(room.left, label.box().right)
	}
	if room.width() < 0.4*c.free.width() {
		room.left, room.bottom = valueRow.left, valueRow.bottom-plan.large*0.1
	}
	room.left = max(room.left+1.5*plan.small, room.right-0.55*c.free.width())
	return room
}

func (c *cell) drawHeadlineLines(h headline, small typeStyle, twoLines bool) {
	nextLine := func(pitch float64) (middle float64, fits bool) {
		middle = c.free.top + small.lineHeight()/2
		c.free.top += pitch
		return middle, middle+small.size/2 <= c.free.bottom+1
	}
	pitch, left, width := numberPitch(small), c.free.left, c.free.width()
	if middle, fits := nextLine(pitch); fits {
		c.write(c.firstThatFits(small, width, h.periodWords()...), small.in(c.theme.title), left, middle, text.XLeft)
	}
	if h.against != "" {
		if middle, fits := nextLine(pitch); fits {
			c.drawChange(h, small, middle, !twoLines)
		}
	}
	if twoLines && h.compared {
		c.free.top -= pitch - small.lineHeight()
		if middle, fits := nextLine(pitch); fits {
			c.write(c.firstThatFits(small, width, h.againstWords()...), small, left, middle, text.XLeft)
		}
	}
	if h.target != "" {
		if middle, fits := nextLine(pitch); fits {
			c.drawStanding(h, small, middle)
		}
	}
}

// signRoom is the width of an arrow or a dot before a text, as a share of its size.
const signRoom = 1.1

// changeFits reports whether one line can say what a change is against.
func (s *sheet) changeFits(h headline, small typeStyle, room float64) bool {
	versions := h.againstWords()
	bold := typeStyle{size: small.size, bold: true}
	return !h.compared || (signRoom+0.3)*small.size+s.width(h.change.inWords(), bold)+s.width(versions[len(versions)-1], small) <= room
}

func (c *cell) drawChange(h headline, small typeStyle, middle float64, withAgainst bool) {
	left := c.free.left
	if !h.compared {
		c.write(c.firstThatFits(small, c.free.width(), h.missingWords(), "No earlier value"), small.in(c.theme.faint), left, middle, text.XLeft)
		return
	}
	bold := typeStyle{small.size, true, c.theme.toned(h.change.tone, c.theme.text)}
	if h.change.sign != 0 {
		reach, tip := small.size*0.4, small.size*0.36*float64(h.change.sign)
		c.addShape(polygonShape, bold.color, 0, pt(left, middle+tip), pt(left+2*reach, middle+tip), pt(left+reach, middle-tip))
		left += signRoom * small.size
	}
	left += c.write(c.firstThatFits(bold, c.free.right-left, h.change.inWords(), h.change.signed()), bold, left, middle, text.XLeft)
	left += 0.3 * small.size
	if withAgainst && c.changeFits(h, small, c.free.width()) {
		c.write(c.firstThatFits(small, c.free.right-left+0.01, h.againstWords()...), small, left, middle, text.XLeft)
	}
}

// drawStanding has a tick for a target that is met, and a cross for one that is not.
func (c *cell) drawStanding(h headline, small typeStyle, middle float64) {
	left, size := c.free.left, small.size
	if h.standing == "" {
		c.write(c.shorten("Target "+h.target, small, c.free.width()), small, left, middle, text.XLeft)
		return
	}
	bold := typeStyle{size, true, c.theme.toned(h.standingTone, c.theme.text)}
	at := func(x, y float64) vg.Point { return pt(left+x*size, middle+y*size) }
	if h.standingTone == Good {
		c.addShape(lineShape, bold.color, size/7, at(0.06, 0.02), at(0.3, 0.28), at(0.76, -0.28))
	} else {
		c.addShape(lineShape, bold.color, size/7, at(0.12, -0.28), at(0.68, 0.28))
		c.addShape(lineShape, bold.color, size/7, at(0.12, 0.28), at(0.68, -0.28))
	}
	left += signRoom * size
	left += c.write(c.shorten(h.standing, bold, c.free.right-left), bold, left, middle, text.XLeft) + 0.3*size
	if aim := "(" + h.target + ")"; c.width(aim, small) <= c.free.right-left {
		c.write(aim, small, left, middle, text.XLeft)
	}
}
