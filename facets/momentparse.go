package facets

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"kpiserver/kpi"
)

// A space stands for a plus sign too, as which it arrives when unescaped.
var (
	relativePattern = regexp.MustCompile(`^(now|latest)((?:[-+ ]\d{1,9}[smhdwMQy]){0,8})(?:/([smhdwMQy]))?$`)
	stepPattern     = regexp.MustCompile(`([-+])(\d+)(.)`)
	numberedPattern = regexp.MustCompile(`^(\d{4})-?([QqWw])(\d\d?)$`)
	fiscalPattern   = regexp.MustCompile(`^FY(\d{4})(?:-?Q(\d))?$`)
	clockPattern    = regexp.MustCompile(`^(\d{4}-\d\d-\d\d)[Tt ](\d\d:\d\d)(:\d\d(?:\.\d{1,9})?)?([Zz]|[-+ ](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?$`)
	datePattern     = regexp.MustCompile(`^\d{4}(-\d\d){0,2}$`)
)

var errNotOnCalendar = errors.New("not on the calendar")

// UnmarshalText reads every form that docs/urls.md lists.
func (m *Moment) UnmarshalText(raw []byte) error {
	text := string(raw)
	var parsed Moment
	err := errors.New("not a time such as 2020, 2020-Q2, 2020-03, 2020-W10, FY2020, 2020-03-15, 2020-03-15T14:00, now-30d or latest-1M/M")
	if parts := relativePattern.FindStringSubmatch(text); parts != nil {
		parsed, err = parseRelative(parts)
	} else if parts := numberedPattern.FindStringSubmatch(strings.ToUpper(text)); parts != nil {
		parsed, err = parseNumbered(parts)
	} else if parts := fiscalPattern.FindStringSubmatch(strings.ToUpper(text)); parts != nil {
		parsed, err = parseFiscal(parts[1], parts[2])
	} else if parts := clockPattern.FindStringSubmatch(text); parts != nil {
		parsed, err = parseClock(parts)
	} else if datePattern.MatchString(text) {
		parsed, err = parseDate(text)
	}
	if err != nil {
		return err
	}
	if !parsed.Relative() && parsed.wall < kpi.MinTime {
		return errors.New("before the year 1")
	}
	*m = parsed
	return nil
}

func parseRelative(parts []string) (Moment, error) {
	m := Moment{text: strings.ReplaceAll(parts[0], " ", "+"), anchor: atNow}
	if parts[1] == "latest" {
		m.anchor = atLatest
	}
	for _, found := range stepPattern.FindAllStringSubmatch(m.text, -1) {
		count, err := strconv.Atoi(found[1] + found[2])
		unit, _ := kpi.UnitOfLetter(found[3][0])
		if err != nil || kpi.Time(max(count, -count)) > (kpi.MaxTime-kpi.MinTime)/kpi.One(unit).Length() {
			return m, errors.New("more than 9999 years away")
		}
		m.steps = append(m.steps, step{count: count, unit: unit})
	}
	if parts[3] != "" {
		m.whole, _ = kpi.UnitOfLetter(parts[3][0])
	}
	return m, nil
}

// parseNumbered reads a quarter or an ISO week.
func parseNumbered(parts []string) (Moment, error) {
	year, yearErr := strconv.Atoi(parts[1])
	number, numberErr := strconv.Atoi(parts[3])
	if err := errors.Join(yearErr, numberErr); err != nil {
		return Moment{}, err
	}
	if parts[2] == "Q" {
		if number < 1 || number > 4 {
			return Moment{}, errNotOnCalendar
		}
		start := time.Date(year, time.Month(3*number-2), 1, 0, 0, 0, 0, time.UTC)
		return Moment{text: fmt.Sprintf("%04d-Q%d", year, number), wall: kpi.TimeOf(start), whole: kpi.Quarter}, nil
	}
	inWeek := time.Date(year, time.January, 4+7*(number-1), 0, 0, 0, 0, time.UTC) // 4 January is always in week 1
	if isoYear, week := inWeek.ISOWeek(); isoYear != year || week != number {
		return Moment{}, errNotOnCalendar
	}
	monday := kpi.Calendar{}.Bucket(kpi.TimeOf(inWeek), kpi.One(kpi.Week)).From
	return Moment{text: fmt.Sprintf("%04d-W%02d", year, number), wall: monday, whole: kpi.Week}, nil
}

// parseFiscal reads a year as year_start has it, or one of its quarters.
func parseFiscal(year, quarter string) (Moment, error) {
	m, err := parseDate(year)
	if quarter != "" {
		m, err = parseNumbered([]string{"", year, "Q", quarter})
	}
	m.text, m.anchor = "FY"+m.text, inFiscalYear
	return m, err
}

func parseDate(text string) (Moment, error) {
	start, err := time.Parse(time.DateOnly[:len(text)], text)
	if err != nil {
		return Moment{}, errNotOnCalendar
	}
	whole := [...]kpi.Unit{kpi.Year, kpi.Month, kpi.Day}[strings.Count(text, "-")]
	return Moment{text: text, wall: kpi.TimeOf(start), whole: whole}, nil
}

func parseClock(parts []string) (Moment, error) {
	local, layout := parts[1]+"T"+parts[2]+parts[3], "2006-01-02T15:04"
	if parts[3] != "" {
		layout += ":05"
	}
	zone := strings.ToUpper(strings.ReplaceAll(parts[4], " ", "+"))
	if zone != "" {
		layout += map[int]string{1: "Z07", 3: "Z07", 5: "Z0700", 6: "Z07:00"}[len(zone)]
	}
	t, err := time.ParseInLocation(layout, local+zone, time.UTC)
	if err != nil {
		return Moment{}, errNotOnCalendar
	}
	_, seconds := t.Zone()
	offset := kpi.Time(seconds) * kpi.OneSecond
	instant := kpi.TimeOf(t.Add(time.Microsecond - 1)) // a bound between two microseconds excludes the earlier
	return Moment{text: local + zone, wall: instant + offset, offset: offset, zoned: zone != ""}, nil
}
