package settings

import (
	"os"
	"reflect"
	"strings"
	"testing"

	"kpiserver/kpi"
)

func complete() kpi.Metric {
	return kpi.Metric{
		Key: "rain", Name: "Rain", Unit: "mm", Description: "What fell", Category: "Weather", Rollup: kpi.RuleLast, Combine: kpi.RuleSum,
		Target:  kpi.Target{Min: kpi.BoundAt(-1.5), Max: kpi.BoundAt(1e30)},
		Cadence: kpi.Period{Count: 90, Unit: kpi.Second}, Dates: true, EmptyIsZero: true, DefaultFrom: "latest-30d",
		CountsRows: true, MarksEnd: true, Better: kpi.Lower, Decimals: kpi.BoundAt(0), Source: "A gauge", Formula: "sum(drops)",
		Files: "rain.csv", EntityColumn: "gauge", StandIn: true,
		Place: kpi.BoundAt(2), LowPlaceholder: kpi.BoundAt(-999), HighPlaceholder: kpi.BoundAt(999),
	}
}

func TestEverySettableFieldSurvivesAsText(t *testing.T) {
	const noSettings = 3 // Key, Irregular and Unnamed
	if fields := reflect.TypeFor[kpi.Metric]().NumField(); len(All()) != fields-noSettings {
		t.Fatalf("%d of %d fields are declared", len(All()), fields)
	}
	holding := complete() // empty is either zero or previous
	holding.EmptyIsZero, holding.Holds = false, true
	for _, want := range []kpi.Metric{complete(), holding} {
		got := kpi.Metric{Key: "rain"}
		for _, setting := range All() {
			if !setting.IsSet(new(complete())) && !setting.IsSet(&holding) {
				t.Errorf("no example has %s", setting.Name)
			}
			if err := setting.Set(&got, setting.Text(&want)); err != nil {
				t.Errorf("%s is not set: %v", setting.Name, err)
			}
		}
		if got != want {
			t.Errorf("got %+v", got)
		}
	}
}

func TestABadValueChangesNothing(t *testing.T) {
	for _, setting := range All() {
		metric := complete()
		err := setting.Set(&metric, "nonsense")
		if err != nil && (metric != complete() || !strings.Contains(err.Error(), setting.Name)) || setting.Free && err != nil {
			t.Errorf("%s gives %v, and leaves %+v", setting.Name, err, metric)
		}
	}
}

func TestCompletingKeepsWhatIsSet(t *testing.T) {
	want := complete()
	want.Unit = "in"
	if got := Complete(kpi.Metric{Key: "rain", Unit: "in"}, complete()); got != want {
		t.Errorf("got %+v", got)
	}
}

// These files are contracts that people read, so they are written by hand.
func TestEverySettingIsInTheSchemasAndTheManual(t *testing.T) {
	var names []string
	for _, setting := range All() {
		if !setting.Hidden {
			names = append(names, setting.Name)
		}
	}
	for path, wanted := range map[string][]string{"views/kpi.xsd": names, "internal/site/openapi/schemas.json": names, "docs/schema.md": Columns()} {
		text, err := os.ReadFile("../../../" + path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range wanted {
			if !strings.Contains(string(text), `"`+name+`"`) && !strings.Contains(string(text), "`"+name+"`") {
				t.Errorf("%s lacks %s", path, name)
			}
		}
	}
}
