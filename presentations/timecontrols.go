package presentations

import (
	"slices"
	"strings"
	"sync"
	"time"

	"kpiserver/facets"
	"kpiserver/kpi"
	"kpiserver/model"
)

func timeControls(m *model.Model) model.TimeControls {
	if isScorecard(m) {
		return asOfControls(m)
	}
	open := m.Onward().Change(func(r *facets.Request) {
		r.From, r.To = (facets.Moment{}), (facets.Moment{})
		if m.Rolled != nil && (r.Window > 1 || r.Smooth > 1) { // which count buckets
			r.Every = m.Rolled.Every
		} else if r.Every.Unit != kpi.All {
			r.Every = kpi.Period{}
		}
	})
	shown, calendar := m.Rounded(), m.Calendar()
	c := model.TimeControls{
		Period: m.PeriodName(m.Range), Presets: presets(m, open), Open: open.String(), Form: open.Form(), InputType: "date",
		From: calendar.Wall(shown.From).UTC().Format(time.DateOnly), To: calendar.Wall(shown.To - 1).UTC().Format(time.DateOnly),
	}
	if m.Grain() != kpi.Day {
		const clock = "2006-01-02T15:04"
		c.InputType, c.From, c.To = "datetime-local", calendar.Wall(shown.From).UTC().Format(clock), calendar.Wall(shown.To).UTC().Format(clock)
	}
	fromStart := m.Request.From.IsZero() && m.Metric.DefaultFrom == ""
	if !fromStart {
		c.Earlier = shifted(m, -1)
	}
	if !m.Newest.Empty() && m.Newest.From >= m.Range.To {
		c.Later = shifted(m, 1)
	}
	if !m.Request.From.IsZero() || !m.Request.To.IsZero() {
		c.Whole = open.Link()
	}
	if !m.Metric.Dates {
		c.Zones = new(zonePicker(m))
	}
	return c
}

func shifted(m *model.Model, direction int) string {
	moved := shiftedRange(m, direction)
	if moved.Empty() {
		return ""
	}
	return m.Onward().Range(moved).Link()
}

// shiftedRange moves the range by its own length, counted in the coarsest unit that
// it is made of, so that February follows January. It is empty past the ends of time.
func shiftedRange(m *model.Model, direction int) kpi.Range {
	shown, calendar := m.Rounded(), m.Calendar()
	for _, unit := range []kpi.Unit{kpi.Month, kpi.Day, kpi.Hour, kpi.Minute} {
		one := kpi.One(unit)
		if calendar.Bucket(shown.From, one).From != shown.From || calendar.Bucket(shown.To, one).From != shown.To {
			continue
		}
		count := direction * int((shown.Length()+one.Length()/2)/one.Length())
		moved := kpi.Range{From: calendar.Add(shown.From, count, one), To: calendar.Add(shown.To, count, one)}
		if moved.Empty() || moved.From < kpi.MinTime+kpi.OneDay || moved.To > kpi.MaxTime-kpi.OneDay {
			break
		}
		return moved
	}
	return kpi.Range{}
}

// preset is a range that ends with the newest data.
type preset struct {
	label  string
	period kpi.Period
	round  string // to whole buckets
}

// suitablePresets gives the shortest that hold a few measurements. Events may come every
// second, and are still looked at over months, so they get the longest that their table fills.
func suitablePresets(m *model.Model) []preset {
	const most, fewestMeasurements = 4, 5
	all := slices.DeleteFunc([]preset{
		{"1 hour", kpi.One(kpi.Hour), "/m"}, {"24 hours", kpi.Period{Count: 24, Unit: kpi.Hour}, "/h"},
		{"7 days", kpi.Period{Count: 7, Unit: kpi.Day}, "/d"}, {"30 days", kpi.Period{Count: 30, Unit: kpi.Day}, "/d"},
		{"90 days", kpi.Period{Count: 90, Unit: kpi.Day}, "/d"}, {"1 year", kpi.One(kpi.Year), "/d"},
		{"5 years", kpi.Period{Count: 5, Unit: kpi.Year}, "/M"}, {"20 years", kpi.Period{Count: 20, Unit: kpi.Year}, "/M"},
		{"50 years", kpi.Period{Count: 50, Unit: kpi.Year}, "/y"},
	}, func(p preset) bool { return p.period.Length() < fewestMeasurements*m.Metric.Cadence.Length() })
	if !m.Outline.Events {
		return all[:min(len(all), most)]
	}
	all = slices.DeleteFunc(all, func(p preset) bool { return p.period.Length() >= m.Outline.Extent.Length() })
	return all[max(len(all)-most, 0):]
}

func presetAnchor(m *model.Model) string {
	if m.Metric.RunsToNow() {
		return "now"
	}
	return "latest"
}

// unrounded gives "latest-30d".
func (p preset) unrounded(m *model.Model) string {
	return presetAnchor(m) + "-" + strings.Fields(p.label)[0] + string(p.period.Unit.Letter())
}

// from is the value of that parameter.
func (p preset) from(m *model.Model) string {
	if m.Metric.Dates && p.round == "/d" {
		return p.unrounded(m)
	}
	return p.unrounded(m) + p.round
}

// isOf reports whether a range starts as the preset does, rounded or not.
func (p preset) isOf(m *model.Model, from facets.Moment) bool {
	return strings.TrimSuffix(from.String(), p.round) == p.unrounded(m)
}

func presets(m *model.Model, open model.Rewriter) []model.Choice {
	request := m.Request
	var choices []model.Choice
	for _, p := range suitablePresets(m) {
		current := request.To.IsZero() && p.isOf(m, request.From)
		if r, err := keepingEvery(m, open, p.period.Length()).Set("from", p.from(m)); err == nil {
			choices = append(choices, model.Choice{Label: p.label, URL: r.LinkOver(p.period.Length()), Current: current})
		}
	}
	whole := model.Choice{Label: "All", URL: open.Link(), Current: request.From.IsZero() && request.To.IsZero()}
	if m.Metric.DefaultFrom != "" {
		whole.Label = "Usual"
	}
	return working(append(choices, whole))
}

// keepingEvery keeps the bucket size that was chosen, if it suits a range of this length.
func keepingEvery(m *model.Model, open model.Rewriter, length kpi.Time) model.Rewriter {
	const fewest, most = 3, 400
	every := m.Onward().Request().Every
	if every.IsZero() || length/every.Length() < fewest || length/every.Length() > most {
		return open
	}
	return open.Change(func(r *facets.Request) { r.Every = every })
}

// commonZones are offered on every page, from west to east. The script adds the reader's own.
var commonZones = sync.OnceValue(func() (zones []facets.Zone) {
	for name := range strings.FieldsSeq(`UTC America/Los_Angeles America/Denver America/Chicago America/New_York America/Sao_Paulo
		Europe/London Europe/Berlin Africa/Johannesburg Asia/Dubai Asia/Kolkata Asia/Shanghai Asia/Tokyo Australia/Sydney Pacific/Auckland`) {
		var zone facets.Zone
		if zone.UnmarshalText([]byte(name)) == nil {
			zones = append(zones, zone)
		}
	}
	return zones
})

func zonePicker(m *model.Model) model.Picker {
	zones := commonZones()
	if !slices.ContainsFunc(zones, func(zone facets.Zone) bool { return zone.String() == m.Zone.String() }) {
		zones = append([]facets.Zone{facets.ZoneOf(m.Zone)}, zones...)
	}
	p, base := model.Picker{Name: "tz", Label: "Zone"}, m.Onward()
	for _, zone := range zones {
		there := base.Change(func(r *facets.Request) { r.Zone = zone })
		p.Choices = append(p.Choices, choice(m, strings.ReplaceAll(zone.String(), "_", " "), there, zone.String() == m.Zone.String()))
	}
	return settled(p)
}
