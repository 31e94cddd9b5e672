package sqlsource

import (
	"context"
	"database/sql"
	"fmt"
	"math"
	"slices"
	"strings"

	"kpiserver/dao"
	"kpiserver/internal/database"
	"kpiserver/kpi"
)

// What a roll-up needs for summaries to pay. Each figure counts measurements.
const (
	fewestInAll        = 250_000 // less is quick anyway, and its blocks serve other subjects too
	fewestInSummary    = 64      // for the search in the index
	fewestInStretch    = 1000    // for parsing and planning its SQL
	stretchesPerSelect = 64      // with the longest list of entities, within the limit on parameters
)

// SummariesPay implements [dao.Summarizer]. They never do for SQLite, whose
// rows cross no wire, or for mapped tables, whose indexes are unknown.
func (s *Source) SummariesPay(_ string, work dao.Work) bool {
	return s.summaries != "" && work.Measurements >= max(fewestInAll, fewestInSummary*work.Summaries, fewestInStretch*work.Stretches)
}

// Summaries implements [dao.Summarizer], for the built-in schema on a server.
func (s *Source) Summaries(ctx context.Context, request dao.SummaryRequest) ([]dao.Summary, error) {
	scan := summaryScan{filtered: !request.Filter.IsZero()}
	err := s.summarize(ctx, request, aggregates(s.db.Engine, request),
		scanInto(shape{6, []string{"entity", "stretch", "read", "count", "value", "weight"}},
			[]any{&scan.entity, &scan.stretch, &scan.read, &scan.count, &scan.value, &scan.weight}, scan.row))
	if err != nil {
		return nil, err
	}
	return scan.summaries, nil
}

// FullSummaries implements [dao.FullSummarizer], likewise.
func (s *Source) FullSummaries(ctx context.Context, request dao.SummaryRequest, emit func(*dao.Row) error) error {
	row := &dao.Row{Values: make([]float64, dao.SummaryValues), Weight: 1}
	var entity sql.RawBytes
	var stretch int
	var list selectList
	list.add("entity", &entity)
	list.add("stretch", &stretch)
	list.add("count", valueCell{&row.Values[dao.SummaryCount]})
	fixed := len(list.columns) // the query has these itself

	terms := summaryTerms{engine: s.db.Engine}
	list.add(terms.value(kpi.Sum), valueCell{&row.Values[dao.SummarySum]})
	list.add(terms.value(kpi.Min), valueCell{&row.Values[dao.SummaryMin]})
	list.add(terms.value(kpi.Max), valueCell{&row.Values[dao.SummaryMax]})
	list.add(terms.value(kpi.Mean), valueCell{&row.Values[dao.SummaryWeightedSum]})
	list.add(terms.weight(), valueCell{&row.Values[dao.SummaryWeight]})
	if !request.Target.IsZero() {
		list.add(terms.value(kpi.Compliance), valueCell{&row.Values[dao.SummaryMet]})
	}
	return s.summarize(ctx, request, strings.Join(list.columns[fixed:], ", "), list.each(func() error {
		if row.Values[dao.SummaryCount] == 0 {
			return nil
		}
		row.Time, row.Entity = request.Bounds[stretch], entity
		return database.Passed(emit(row))
	}))
}

// summarize runs the query summaries with some aggregates, in as many statements as it takes.
func (s *Source) summarize(ctx context.Context, request dao.SummaryRequest, aggregates string, each database.RowFunc) error {
	if s.summaries == "" {
		return fmt.Errorf("%s makes no summaries", s.db.Name)
	}
	if len(s.readersOf(request.Metric, measurementsTask)) == 0 {
		return nil
	}
	query := s.db.Engine.Parse("summaries", strings.Replace(s.summaries, "{aggregates}", aggregates, 1))
	for entities := range s.readers[0].batches(query, request.Entities) {
		for first := 0; first < len(request.Bounds)-1; first += stretchesPerSelect {
			statement := s.summaryStatement(query, request, entities, first)
			statement.Bulk = true
			err := s.runner.Query(ctx, statement, each)
			if database.IsOutOfRange(err) {
				return dao.ErrBeyondRange
			}
			if err != nil {
				return err
			}
		}
	}
	return ctx.Err()
}

// summaryStatement covers the stretches from first on, as many as fit.
func (s *Source) summaryStatement(query database.Query, request dao.SummaryRequest, entities []string, first int) database.Statement {
	limits := []database.Argument{
		database.Value("above", request.Filter.Above.Value), database.Value("below", request.Filter.Below.Value),
		database.Value("least", request.Target.Min.Or(-math.MaxFloat64)), database.Value("most", request.Target.Max.Or(math.MaxFloat64)),
	}
	listed := database.Argument{Name: "stretches", Each: "(CAST(? AS integer), CAST(? AS timestamptz), CAST(? AS timestamptz))"}
	union := database.Statement{Name: query.Name, Metric: request.Metric}
	var selects []string
	for i := first; i < min(first+stretchesPerSelect, len(request.Bounds)-1); i++ {
		span := kpi.Range{From: request.Bounds[i], To: request.Bounds[i+1]}
		if query.Uses(listed.Name) {
			from, to := s.db.Engine.Between(span)
			listed.Values = slices.Concat(listed.Values, []any{int64(i)}, from.Values, to.Values)
			continue
		}
		one := s.readers[0].statement(query, request.Metric, entities, span, append(limits, database.Value("stretch", int64(i)))...)
		selects, union.Values = append(selects, one.SQL), append(union.Values, one.Values...)
	}
	if query.Uses(listed.Name) {
		return s.readers[0].statement(query, request.Metric, entities, database.AllTime(), append(limits, listed)...)
	}
	union.SQL = strings.Join(selects, "\nUNION ALL\n")
	return union
}

// refuseHuge follows a term of a sum. MariaDB would send a sum that overflows as
// 0, but refuses a product that does; 2¹⁰⁰ and its inverse change no other term.
// A check around the sum would keep Spider from sending the query to its nodes.
const refuseHuge = " * 1.2676506002282294e30 * 7.888609052210118e-31"

// aggregates returns the SQL for the columns count, value and weight. Each
// costs time on every row, so one that is not needed is 0.
func aggregates(engine database.Engine, request dao.SummaryRequest) string {
	terms := summaryTerms{engine: engine}
	if request.Filter.Above.Valid {
		terms.conditions = append(terms.conditions, "value > :above")
	}
	if request.Filter.Below.Valid {
		terms.conditions = append(terms.conditions, "value < :below")
	}
	count, weight := "0", "0"
	if len(terms.conditions) > 0 {
		count = "COUNT(" + terms.where("value") + ")"
	}
	if request.Function == kpi.Mean {
		weight = terms.weight()
	}
	return count + ", " + terms.value(request.Function) + ", " + weight
}

// summaryTerms writes aggregates of the measurements that meet some conditions.
type summaryTerms struct {
	engine     database.Engine
	conditions []string
}

// value is that of a [kpi.Summary].
func (t summaryTerms) value(function kpi.Function) string {
	switch function {
	case kpi.Mean:
		return t.sum(t.where("value") + " * " + t.ownWeight())
	case kpi.Sum:
		return t.sum(t.where("value"))
	case kpi.Min:
		return "MIN(" + t.where("value") + ")"
	case kpi.Max:
		return "MAX(" + t.where("value") + ")"
	case kpi.Compliance:
		return "COUNT(" + t.where("1", "value >= :least", "value <= :most") + ")"
	default:
		return "0"
	}
}

func (t summaryTerms) weight() string {
	if len(t.conditions) == 0 {
		return t.sum(t.where(t.ownWeight(), "value IS NOT NULL"))
	}
	return t.sum(t.where(t.ownWeight()))
}

func (t summaryTerms) ownWeight() string {
	const weight = "GREATEST(COALESCE(weight, 1), 0)"
	if t.engine == database.PostgreSQL { // which can hold NaN and infinities
		return "CASE WHEN weight - weight <> 0 THEN 0 ELSE " + weight + " END"
	}
	return weight
}

func (t summaryTerms) where(term string, more ...string) string {
	conditions := slices.Concat(t.conditions, more)
	if len(conditions) == 0 {
		return term
	}
	return "CASE WHEN " + strings.Join(conditions, " AND ") + " THEN " + term + " END"
}

func (t summaryTerms) sum(term string) string {
	if t.engine == database.MySQL {
		term += refuseHuge
	}
	return "SUM(" + term + ")"
}

// summaryScan collects the rows of the query summaries.
type summaryScan struct {
	filtered  bool
	summaries []dao.Summary

	entity        database.Text
	stretch       int
	read, count   int64
	value, weight database.Number
}

func (s *summaryScan) row() error {
	summary := kpi.Summary{Count: s.read, Value: s.value.Value, Weight: s.weight.Value}
	if s.filtered {
		summary.Count = s.count
	}
	switch {
	case s.read == 0:
		return nil
	case summary.Count == 0:
		summary = kpi.Summary{}
	}
	s.summaries = append(s.summaries, dao.Summary{Entity: string(s.entity), Stretch: s.stretch, Read: s.read, Summary: summary})
	return nil
}
