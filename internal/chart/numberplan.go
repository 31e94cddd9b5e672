package chart

import (
	"cmp"
	"math"
	"slices"
)

// numberPlan is what all cells of the style Number share.
type numberPlan struct {
	large, small float64 // sizes of type
	named        bool
	against      int  // which version of a headline's againstWords is written; past them for none
	twoLines     bool // those words go below the change

	line       linePlace
	lineIndent float64 // from the cell's left
}

// linePlace is where a number's sparkline goes.
type linePlace uint8

const (
	belowTexts linePlace = iota
	besideTexts
	besideValue
)

// These are shares of the size of a text.
const (
	largeRoom = 1.14 // the height that the value takes
	signRoom  = 1.1  // the width of an arrow or a tick before a text
	wordSpace = 0.3
)

func numberPitch(small typeStyle) float64 { return math.Round(small.size * 1.45) }

func (p numberPlan) againstOf(h headline) string {
	if versions := h.againstWords(); p.against < len(versions) {
		return versions[p.against]
	}
	return ""
}

func (s *sheet) planNumbers(g grid, cells []*cell, headlines []headline) numberPlan {
	b := g.cell(0)
	plan := numberPlan{named: g.count > 1 && !s.bare, small: s.note}
	if b.height() >= 7*s.label {
		plan.small = math.Round(min(max(min(b.height()/15, b.width()/17), s.label), s.subtitle*1.3))
	}
	s.bare = false // a number is all that there is to see
	valueWidth, lines := 0.0, 0.0
	for _, h := range headlines {
		valueWidth, lines = max(valueWidth, s.width(h.value, typeStyle{size: 1, bold: true})), max(lines, h.lines())
	}
	if plan.named {
		lines++
	}
	small := typeStyle{size: plan.small}
	room, least := b.height()-lines*numberPitch(small), 2.2*plan.small
	s.planAgainst(&plan, headlines, b.width(), room > largeRoom*least+small.lineHeight())
	if plan.twoLines {
		room -= small.lineHeight()
	}
	most := max(min(room/largeRoom, s.title*5), 1.5*plan.small)
	most = min(most, b.height(), 0.92*b.width()/valueWidth)
	plan.large = math.Floor(min(max(b.height()*0.3, least), most))
	textWidth := s.textWidth(plan, headlines)
	switch lineHeight := room - largeRoom*plan.large; {
	case !slices.ContainsFunc(cells, func(c *cell) bool { return len(c.spec.Series[0].Points) > 1 }):
		plan.large = math.Floor(min(max(b.height()*0.45, least), most))
	case lineHeight < 4*plan.small && max(textWidth, valueWidth*plan.large) < 0.62*b.width():
		plan.large = math.Floor(min(most, 0.6*b.width()/valueWidth, b.height()*0.4))
		plan.line, plan.lineIndent = besideTexts, max(textWidth, valueWidth*plan.large)+1.5*plan.small
	case lineHeight < 2.2*plan.small:
		plan.large = math.Floor(min(most, max(0.55*b.width()/valueWidth, 1.7*plan.small)))
		plan.line, plan.lineIndent = besideValue, max(valueWidth*plan.large+plan.small, 0.4*b.width())
	}
	return plan
}

// planAgainst takes the longest words for what changes are against that fit in every cell, on the changes' own line if any do.
func (s *sheet) planAgainst(plan *numberPlan, headlines []headline, width float64, mayTakeTwo bool) {
	versions := len(headline{}.againstWords())
	for _, plan.twoLines = range slices.Compact([]bool{false, mayTakeTwo}) {
		for plan.against = range versions {
			if !slices.ContainsFunc(headlines, func(h headline) bool { return s.changeWidth(*plan, h) > width }) {
				return
			}
		}
	}
	plan.against, plan.twoLines = versions, false
}

func (s *sheet) changeWidth(plan numberPlan, h headline) float64 {
	if !h.compared {
		return 0
	}
	own := signRoom*plan.small + s.width(h.change.inWords(), typeStyle{size: plan.small, bold: true})
	against := s.width(plan.againstOf(h), typeStyle{size: plan.small})
	if plan.twoLines {
		return max(own, against)
	}
	return own + wordSpace*plan.small + against
}

// textWidth is enough for every line below a value.
func (s *sheet) textWidth(plan numberPlan, headlines []headline) (width float64) {
	bold := typeStyle{size: plan.small, bold: true}
	for _, h := range headlines {
		standing := signRoom*plan.small + s.width(cmp.Or(h.standing, "Target")+" ("+h.target+")", bold)
		width = max(width, s.changeWidth(plan, h), s.width(h.periodWords()[0], bold), standing)
		if h.against != "" && !h.compared {
			width = max(width, s.width(h.missingWords(), bold))
		}
	}
	return width
}
