package facets

import (
	"errors"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"kpiserver/internal/test/seeded"
	"kpiserver/kpi"
)

// reparse goes through net/url, as a request that a client sends does.
func reparse(r Request) (Request, error) {
	parsed, err := url.ParseRequestURI(r.URL())
	if err != nil {
		return Request{}, err
	}
	return Standard().Parse(parsed.EscapedPath(), parsed.RawQuery, "")
}

func differences(a, b Request) string {
	return cmp.Diff(a, b, cmp.AllowUnexported(Moment{}, step{}), cmp.Comparer(func(a, b Zone) bool { return a.String() == b.String() }))
}

func anyKey() *rapid.Generator[string] {
	awkward := rapid.SampledFrom([]string{"/", ".", ".png", ",", "%", "%2F", "+", " ", "&", "=", "?", "#", ";", "*", `\`, ":", "ü", "東", "\x00", "\xff"})
	return rapid.Map(rapid.SliceOfN(rapid.OneOf(awkward, rapid.StringN(1, 3, -1)), 1, 5), func(parts []string) string { return strings.Join(parts, "") })
}

func TestWritingAndParsingGivesTheSameRequest(t *testing.T) {
	v := Standard()
	values := rapid.SampledFrom([]string{"2020", "2020-q2", "2020-W10", "2020-03-15 14:00:00.5 02:00", "latest-1M+3d/w", "now", "120m", "12M", "all",
		"Etc/GMT+5", "-0", "1e-9", "33.3", "50", "..1", "pt_BR", "true", "0"})
	seeded.Check(t, 1000, func(t *rapid.T) {
		r := Request{Metric: anyKey().Draw(t, "metric"), Facets: Facets{
			Type: rapid.SampledFrom(v.Types()).Draw(t, "type"), Subject: rapid.SampledFrom(v.Subjects).Draw(t, "subject"),
			Style: rapid.SampledFrom(v.Styles).Draw(t, "style"), Grouping: rapid.SampledFrom(v.Groupings).Draw(t, "grouping"),
		}}
		for _, p := range rapid.SliceOfN(rapid.SampledFrom(Parameters()), 0, 20).Draw(t, "parameters") {
			before := r
			given := rapid.SliceOfN(rapid.OneOf(values, anyKey(), rapid.Just(p.Example)), 1, 2).Draw(t, p.Name)
			if err := r.Set(p.Name, given...); err != nil && differences(before, r) != "" {
				t.Fatalf("%v, but the request changed", err)
			}
		}
		if r.Now.Relative() {
			r.Now = Moment{}
		}
		if again, err := reparse(r); err != nil || differences(r, again) != "" {
			t.Fatalf("%s: %v\n%s", r.URL(), err, differences(r, again))
		}
	})
}

func TestEveryParameterIsDescribedAndItsExampleWorks(t *testing.T) {
	for _, p := range Parameters() {
		var r Request
		if err := r.Set(p.Name, p.Example); err != nil || p.Description == "" || strings.Join(p.Values(&r), "") != p.Example {
			t.Errorf("%s: %v, %q", p.Name, err, p.Values(&r))
		}
	}
}

func TestCanonicalURLs(t *testing.T) {
	for given, want := range map[string]string{
		"/kpi/host.cpu":                        "/kpi/host.cpu/values/line/entities.html",
		"/kpi/a.csv.png":                       "/kpi/a.csv/values/line/entities.png",
		"/kpi/rain.csv?every=60m":              "/kpi/rain/rollup/line/entities.csv?every=hour",
		"/kpi/rain/sum/bars?type=svg&log=0":    "/kpi/rain/sum/bars/entities.svg",
		"/kpi/a%2Fb?to=2020&entity=z&entity=a": "/kpi/a%2Fb/values/line/entities.html?entity=a&entity=z&to=2020",
		"/kpi/m?entity=a;b&from=now+1d":        "/kpi/m/values/line/entities.html?entity=a%3Bb&from=now%2B1d",
	} {
		path, query, _ := strings.Cut(given, "?")
		if r, err := Standard().Parse(path, query, ""); err != nil || r.URL() != want {
			t.Errorf("%s is %s, %v", given, r.URL(), err)
		}
	}
}

func TestPatterns(t *testing.T) {
	for _, test := range []struct {
		pattern, key string
		want         bool
	}{
		{"a*", "a", true}, {"*", "", true}, {"a*a", "a", false}, {"*b*c", "abxbc", true}, {"a", "A", false},
		{`a\*`, "ab", false}, {`a\*`, "a*", true}, {`a\\*`, `a\b`, true}, {`a\b`, `a\b`, true},
	} {
		if got := ParsePattern(test.pattern).Matches(test.key); got != test.want {
			t.Errorf("%s on %s: %t", test.pattern, test.key, got)
		}
	}
	seeded.Check(t, 1000, func(t *rapid.T) {
		key := anyKey().Draw(t, "key")
		if got, exact := ParsePattern(Literal(key)).Key(); !exact || got != key {
			t.Fatalf("the literal %q matches %q", Literal(key), got)
		}
	})
}

func FuzzParse(f *testing.F) {
	f.Add("rain/sum/bars/groups.png", "every=month&by=region&from=2020&tz=Europe/Berlin&target=1..2&locale=de-CH", "text/*;q=0.5")
	f.Add("a%2Fb.csv", "entity=x*&entity=%5C*&p=95&scale=2&log=1&now=2020-03-15T14:00:00%2B01:00", "")
	f.Fuzz(func(t *testing.T, path, query, accept string) {
		v := Standard()
		r, err := v.Parse(Prefix+path, query, accept)
		if _, known := v.Format(r.Type); !known {
			t.Fatalf("the type is %q", r.Type)
		}
		if _, isProblem := errors.AsType[*Problem](err); err != nil {
			if !isProblem {
				t.Fatalf("not a Problem: %v", err)
			}
			return
		}
		if again, err := reparse(r); err != nil || differences(r, again) != "" {
			t.Fatalf("%s: %v\n%s", r.URL(), err, differences(r, again))
		}
	})
}

func FuzzMoment(f *testing.F) {
	for _, text := range []string{"2020", "2020-Q2", "2020-W53", "9999-12-31T23:59:59.9999999-23:59", "0001-01-01", "now-9999y/w", "latest+1M-3h"} {
		f.Add(text)
	}
	santiago, err := time.LoadLocation("America/Santiago")
	if err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var m, again Moment
		if m.UnmarshalText([]byte(text)) != nil {
			return
		}
		clock := Clock{Calendar: kpi.Calendar{Zone: santiago}, Now: 1.6e15, Latest: -1e15}
		r := m.Resolve(clock)
		if err := again.UnmarshalText([]byte(m.String())); err != nil || again.Resolve(clock) != r {
			t.Fatalf("%q is written as %q: %v", text, m, err)
		}
		if r.To < r.From || r.From < kpi.MinTime-400*kpi.OneDay || r.To > kpi.MaxTime+400*kpi.OneDay {
			t.Fatalf("%q is %v", text, r)
		}
		inYears := min(max(r.From, kpi.MinTime), kpi.MaxTime)
		if err := again.UnmarshalText([]byte(MomentAt(r.From, santiago).String())); err != nil || again.Resolve(clock).From != inYears {
			t.Fatalf("pinned, %q is %q: %v", text, MomentAt(r.From, santiago), err)
		}
	})
}
