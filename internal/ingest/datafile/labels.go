package datafile

import (
	"cmp"
	"fmt"
	"slices"
)

// labelSearch finds the metric, the entity and the groups among the columns
// that hold no measurements, mostly by which of them tell the rows of one time apart.
type labelSearch struct {
	*layout
	*survey
	labels []*column // still undecided
}

func (s *labelSearch) run() error {
	all := s.labels
	s.labels = filter(all, func(c *column) bool { return s.sample.has(c) && !isMeasuredLength(c) })
	slices.SortStableFunc(s.labels, likelierEntity)
	if err := s.findKeys(); err != nil {
		return err
	}
	s.findUnits()
	s.findGroups()
	s.takeSpelledValues(all)
	for _, c := range all {
		switch {
		case c.role != undecided:
		case s.describesMetric(c):
			c.leaveOut("describes the metric")
		default:
			s.judgeLeftover(c)
		}
	}
	s.trimValues()
	s.sharedTimes = s.sample.distinctAtTimes(s.withRole(roleMetric, roleEntity)...) < len(s.sample.rows)
	return nil
}

// describesMetric reports whether a label differs between metrics, but not within one.
func (s *labelSearch) describesMetric(c *column) bool {
	metric := s.withRole(roleMetric)
	return len(metric) > 0 && s.sample.has(c) && s.sample.distinct(c) > 1 && !mayBeSpelled(c) &&
		s.sample.distinct(append(metric, c)...) == s.sample.distinct(metric...)
}

// isMeasuredLength keeps durations from being taken for keys. A label such as PT15M may be one.
func isMeasuredLength(c *column) bool {
	n := &c.cells.spelled
	return holdsLengths(c) && (n.threeParts > 0 || c.name.has(durationWords))
}

func (s *labelSearch) findKeys() error {
	if s.knownKeys > 0 && s.one(rolePeriod) != nil {
		s.takeKnownKeys()
		return nil
	}
	if s.one(roleValue) == nil && s.one(rolePeriod) == nil {
		s.findEntityOfEvents()
		return nil
	}
	s.findNamedMetric()
	if s.one(roleEntity) == nil {
		return s.findEntity()
	}
	if keys := s.keyColumns(s.candidates()); len(keys) == 1 && s.mayBeLong() {
		s.assign(keys[0], roleMetric)
	}
	return nil
}

// findEntityOfEvents is for a file without values. It takes only a label that
// repeats and is named like an entity, as the others serve better as dimensions.
func (s *labelSearch) findEntityOfEvents() {
	named := first(s.candidates(), func(c *column) bool {
		return c.name.entityRank() == 2 && c.variety.repeats() && !c.variety.isConstant()
	})
	if named != nil && s.one(roleEntity) == nil {
		s.assign(named, roleEntity)
	}
}

// takeKnownKeys makes the last dimension, which is the place, the entity. The
// others that vary name the metric, so that no two units or indicators are pooled.
func (s *labelSearch) takeKnownKeys() {
	open := filter(s.columns[:s.knownKeys], func(c *column) bool { return c.role == undecided })
	if s.one(roleEntity) == nil && len(open) > 0 {
		s.assign(open[len(open)-1], roleEntity)
		open = open[:len(open)-1]
	}
	for _, c := range open {
		varies := c.cells.variedText || c.cells.numbers > 0 && (c.cells.texts > 0 || s.sample.distinct(c) > 1)
		switch {
		case varies:
			s.assign(c, roleMetric)
		case !c.name.is(unitWords):
			s.assign(c, roleLeftOut)
			c.reason = "the same in every row"
		}
	}
	if unit := first(s.withRole(roleMetric), func(c *column) bool { return c.name.is(unitWords) }); unit != nil {
		giveUnit(unit, s.withRole(rolePeriod))
	}
}

// likelierEntity puts what is named like an entity first, and a name before its code.
func likelierEntity(a, b *column) int {
	rank := func(c *column) int {
		if c.name.isCode() {
			return 2*c.name.entityRank() - 1
		}
		return 2 * c.name.entityRank()
	}
	return cmp.Compare(rank(b), rank(a))
}

func (s *labelSearch) assign(c *column, taken role) {
	c.role = taken
	s.labels = filter(s.labels, func(other *column) bool { return other != c })
}

// mayBeLong reports whether the metric is still open and the values' header does not say what they are.
func (s *labelSearch) mayBeLong() bool {
	values := s.withRole(roleValue)
	return s.one(roleMetric) == nil && (len(values) == 0 || first(values, isPlainValue) != nil)
}

func isPlainValue(c *column) bool { return c.name.is(valueWords) }

func (s *labelSearch) findNamedMetric() {
	if s.one(roleMetric) == nil {
		var best *column
		for _, c := range s.labels {
			if !c.name.has(metricWords) || c.name.has(unitWords) || c.name.has(remarkWords) || c.name.has(entityWords) ||
				!s.mayBeLong() && (s.sample.distinct(c) == 1 || s.sample.distinctAtTimes() == len(s.sample.rows)) {
				continue
			}
			if best == nil || cmp.Or(cmp.Compare(s.sample.distinct(c), s.sample.distinct(best)), compareCodes(best, c)) > 0 {
				best = c
			}
		}
		if best != nil {
			s.assign(best, roleMetric)
		}
	}
	if metric := s.one(roleMetric); metric != nil {
		for _, c := range s.labels {
			saysMetric := c.name.has(metricWords) || c.name.entityRank() < 2 && s.sample.distinct(c) > 1
			if saysMetric && !c.name.has(unitWords) && s.sample.distinct(metric, c) == s.sample.distinct(metric) {
				s.assign(c, roleLeftOut)
				c.reason = "describes the metric"
			}
		}
	}
}

// compareCodes is positive if only a is a code.
func compareCodes(a, b *column) int {
	if a.name.isCode() && !b.name.isCode() {
		return 1
	}
	return 0
}

// candidates are the labels that could name a series: no remarks, and not one for each row.
func (s *labelSearch) candidates() []*column {
	rows, times := len(s.sample.rows), s.sample.distinctAtTimes()
	return filter(s.labels, func(c *column) bool {
		if c.name.entityRank() == 2 {
			return !c.name.endsWith(remarkWords)
		}
		perRow := s.sample.distinct(c)*10 > rows*9 && times > 1 && (times > 2 || !s.sample.full)
		sparse := c.name.entityRank() == 0 && (c.cells.numbers+c.cells.texts)*2 < s.survey.rowCount && !c.cells.areLabels()
		return !perRow && !sparse && !c.name.has(unitWords) && (!c.name.has(remarkWords) || s.isSoleKey(c))
	})
}

// isSoleKey reports whether c alone tells apart the many rows that share each time, as "source" does for kinds of energy.
func (s *labelSearch) isSoleKey(c *column) bool {
	rows, known := len(s.sample.rows), s.withRole(roleMetric)
	return s.sample.distinctAtTimes(known...)*3 <= rows*2 && s.sample.distinct(c)*2 <= rows && s.sample.distinctAtTimes(append(known, c)...) == rows
}

// keyColumns picks few candidates that tell apart the rows which share a time and the known labels.
func (s *labelSearch) keyColumns(candidates []*column) []*column {
	known := s.withRole(roleMetric, roleEntity)
	var keys []*column
	for reached := s.sample.distinctAtTimes(known...); ; {
		var best *column
		most := reached
		for _, c := range candidates {
			count := s.sample.distinctAtTimes(slices.Concat(known, keys, []*column{c})...)
			if count > most && (c.name.entityRank() > 0 || (count-reached)*20 > count) {
				best, most = c, count
			}
		}
		if best == nil {
			return keys
		}
		keys, reached = append(keys, best), most
	}
}

func (s *labelSearch) findEntity() error {
	candidates := s.candidates()
	keys := s.keyColumns(candidates)
	if metric := s.unnamedMetric(keys, candidates); metric != nil {
		s.assign(metric, roleMetric)
		candidates = s.candidates()
		keys = s.keyColumns(candidates)
	}
	rows := len(s.sample.rows)
	isGrid := s.sample.distinctAtTimes(slices.Concat(keys, s.withRole(roleMetric))...)*100 >= rows*99 &&
		(s.sample.distinctAtTimes() <= 2 || s.sample.distinct(keys...)*2 <= rows)
	switch named := first(candidates, func(c *column) bool { return c.name.entityRank() > 0 }); {
	case len(keys) > 1 && isGrid && s.mayBeLong() && first(keys, func(c *column) bool { return c.name.entityRank() > 0 }) == nil:
		return fmt.Errorf("the columns %s each tell rows apart; say which is which with --entity and --metric", titles(keys))
	case len(keys) > 0 && isGrid:
	case named != nil:
		keys = []*column{s.finest(named, candidates)}
	case len(keys) > 0:
		keys = keys[:1]
	default:
		if c := first(candidates, s.leadsLikeEntity); c != nil {
			keys = []*column{c}
		}
	}
	for _, c := range keys {
		s.assign(c, roleEntity)
	}
	return nil
}

// finest goes from a label to a named one that subdivides it, as a station does its state.
func (s *labelSearch) finest(c *column, candidates []*column) *column {
	for _, other := range candidates {
		if other.name.entityRank() >= c.name.entityRank() && s.sample.distinct(other) > s.sample.distinct(c) && s.sample.follows(c, other) {
			c = other
		}
	}
	return c
}

// leadsLikeEntity judges a label of unknown name in a file whose times don't repeat.
func (s *labelSearch) leadsLikeEntity(c *column) bool {
	value := first(s.columns, func(c *column) bool { return c.role == roleValue || c.role == rolePeriod })
	count := s.sample.distinct(c)
	return value != nil && c.index < value.index && !slices.Contains(s.sample.labelsOf(c), "") &&
		(count == 1 || s.survey.instants && count*2 <= len(s.sample.rows))
}

// unnamedMetric finds the key column that names the metric of a long file, though its header doesn't say so.
func (s *labelSearch) unnamedMetric(keys, candidates []*column) *column {
	if !s.mayBeLong() {
		return nil
	}
	unit := first(s.labels, func(c *column) bool { return c.name.has(unitWords) && s.sample.distinct(c) > 1 })
	if c := first(keys, func(c *column) bool {
		return unit != nil && s.sample.follows(unit, c) && (len(keys) > 1 || c.name.entityRank() < 2)
	}); c != nil {
		return c
	}
	if c := first(keys, func(c *column) bool { return c.name.is(kindWords) || c.name.is(seriesWords) && len(keys) > 1 }); c != nil {
		return c
	}
	unnamed := filter(keys, func(c *column) bool { return c.name.entityRank() == 0 })
	hasEntity := slices.ContainsFunc(candidates, func(c *column) bool {
		return c.name.entityRank() > 0 && slices.Contains(keys, c) || c.name.entityRank() == 2 && s.sample.distinct(c) == 1
	})
	if len(unnamed) == 1 && hasEntity {
		return unnamed[0]
	}
	return nil
}

// findGroups takes the labels that each entity keeps throughout.
func (s *labelSearch) findGroups() {
	entity := s.withRole(roleEntity)
	if len(entity) == 0 {
		return
	}
	count := s.sample.distinct(entity...)
	for _, c := range s.labels {
		isTwin := s.sample.distinct(c) == count
		switch {
		case c.name.has(remarkWords) || c.name.has(unitWords) || !s.sample.follows(c, entity...):
		case isTwin && len(entity) == 1 && c.name.has(nameWords) && !c.name.has(regionWords) && s.one(roleEntityName) == nil:
			s.assign(c, roleEntityName)
		case c.name.isCode() && (s.sample.distinct(c)*2 > count || s.sample.distinct(c) == 1), c.name.entityRank() == 0 && (count == 1 || isYesOrNo(c)):
		case len(s.options.Groups) == 0:
			s.assign(c, roleGroup)
		}
	}
	for _, c := range s.withRole(roleValue) {
		if !c.asked && c.name.is(heightWords) && s.sample.has(c) && count < len(s.sample.rows) && s.sample.follows(c, entity...) &&
			len(s.withRole(roleValue)) > 1 {
			c.leaveOut("a coordinate")
		}
	}
}

func isYesOrNo(c *column) bool { return nameOf(c.cells.firstText.text).is(truthWords) }

// trimValues keeps only the value of a long file, if a header says which that is.
func (s *labelSearch) trimValues() {
	values := s.withRole(roleValue)
	if plain := first(values, isPlainValue); plain != nil && s.one(roleMetric) != nil {
		for _, c := range values {
			if c != plain && !c.asked {
				c.leaveOut("other numbers")
			}
		}
	}
}
