package sitetest

import (
	"cmp"
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"kpiserver/facets"
	"kpiserver/internal/app"
	"kpiserver/internal/app/config"
	"kpiserver/internal/test/servertest"
)

func loadAPI(t *testing.T, server *servertest.Server) *openapi3.T {
	document, err := openapi3.NewLoader().LoadFromData([]byte(server.OK(t, "/openapi.json")))
	if err != nil {
		t.Fatal(err)
	}
	if err := document.Validate(t.Context()); err != nil {
		t.Fatal(err)
	}
	return document
}

// wantDescribed fails for a field, at any depth, that the schema does not name.
func wantDescribed(t *testing.T, place string, value any, schema *openapi3.Schema) {
	t.Helper()
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			wantDescribed(t, place, item, schema.Items.Value)
		}
	case map[string]any:
		for field, inner := range value {
			if described := cmp.Or(schema.Properties[field], schema.AdditionalProperties.Schema); described != nil {
				wantDescribed(t, place+" "+field, inner, described.Value)
			} else {
				t.Fatalf("%s has the field %s, which its schema lacks", place, field)
			}
		}
	}
}

// withSettings gives the plant a formula, and the settings that its database does not hold.
func withSettings(t *testing.T) servertest.Option {
	const text = `metrics:
  per_part: {formula: 'sum(noise) / sum(parts)', better: lower, decimals: 2, source: The plant, target: {max: noise}}
  noise: {empty: previous}
  yield: {time_marks: end, rollup: increase}
`
	path := filepath.Join(t.TempDir(), "kpiserver.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	loaded, err := config.Load(path, func(string) (string, bool) { return "", false })
	if err != nil {
		t.Fatal(err)
	}
	return func(o *app.Options) { o.Config.Metrics = loaded.Metrics }
}

func TestOpenAPIDescribesTheRepliesToQuestions(t *testing.T) {
	server := servertest.StartWith(t, plant(), withSettings(t))
	document := loadAPI(t, server)
	if document.Paths.Value("/kpi/{metric}/increase/{style}/{grouping}.json") == nil {
		t.Error("the subject increase has no path")
	}
	for path, schema := range map[string]string{
		"/kpi.json": "Catalog",
		"/kpi/parts,per_part/rollup/line/groups.json?every=month&compare=1M&window=2&smooth=2":            "View",
		"/kpi/parts/sum/line/all.json?every=month&as=running&reset=year&year_start=april&target=0..noise": "View",
		"/kpi/yield/increase/line/all.json?every=week&week_start=sunday&as=change":                        "View",
		"/kpi/yield/average/line/all.json?every=hour&from=latest-1d&target=noise..":                       "View",
	} {
		var reply map[string]any
		if err := json.Unmarshal([]byte(server.OK(t, path)), &reply); err != nil {
			t.Fatal(err)
		}
		described := document.Components.Schemas[schema].Value
		if err := described.VisitJSON(reply); err != nil {
			t.Errorf("%s: %v", path, err)
		}
		wantDescribed(t, path, reply, described)
	}
}

func TestOpenAPIIsValidAndDescribesTheReplies(t *testing.T) {
	server := servertest.StartWith(t, plant())
	document := loadAPI(t, server)
	view := document.Paths.Value("/kpi/{metric}/sum/{style}/{grouping}.csv").Get
	for _, declared := range facets.Parameters() {
		if view.Parameters.GetByInAndName("query", declared.Name) == nil {
			t.Errorf("the parameter %s is missing", declared.Name)
		}
	}
	for path, schema := range map[string]string{
		"/kpi.json": "Catalog", "/kpi/yield.json?from=latest-1d": "View", "/kpi/yield/percentile/bars/groups.json?p=5&from=2023": "View",
		"/menu.json": "Menu", "/menu.json?q=line&metric=yield": "Menu", "/kpi/yeild.json": "Problem",
	} {
		var reply map[string]any
		if err := json.Unmarshal([]byte(server.Get(t, path).Body), &reply); err != nil {
			t.Fatal(err)
		}
		described := document.Components.Schemas[schema].Value
		if err := described.VisitJSON(reply); err != nil {
			t.Errorf("%s: %v", path, err)
		}
		wantDescribed(t, path, reply, described)
	}
	for path := range document.Paths.Map() {
		if !strings.Contains(path, "{") && path != "/-/usage" { // that is for admins
			server.OK(t, path)
		}
	}
}

func TestOpenAPIFollowsTheHandlerTable(t *testing.T) {
	document := loadAPI(t, servertest.StartWith(t, fleet(1), withTable(t, `handlers:
  - {type: csv, subject: [sum, max], style: [line, table], grouping: all, command: rollup, presentations: [titles, table], view: csv}
  - {type: csv, subject: sum, style: rank, grouping: groups, command: rollup, presentations: [titles, table], view: csv}`)))
	views := slices.DeleteFunc(slices.Sorted(maps.Keys(document.Paths.Map())), func(path string) bool { return !strings.HasPrefix(path, "/kpi/{metric}/") })
	same(t, "views", views, "/kpi/{metric}/max/{style}/{grouping}.csv", "/kpi/{metric}/sum/{style}/all.csv", "/kpi/{metric}/sum/{style}/groups.csv")
	same(t, "styles", document.Paths.Value(views[2]).Get.Parameters.GetByInAndName("path", "style").Schema.Value.Enum, "rank")
}
