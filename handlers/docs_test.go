package handlers

import (
	"fmt"
	"log/slog"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/go-chi/chi/v5"

	"kpiserver/facets"
	"kpiserver/internal/test/manual"
)

func TestEveryRouteIsDocumented(t *testing.T) {
	pages, server := manual.Read(t, ".."), &Server{}
	err := chi.Walk(server.routes(), func(method, pattern string, _ http.Handler, _ ...func(http.Handler) http.Handler) error {
		path := strings.TrimRight(strings.TrimSuffix(pattern, ".{type}"), "*/")
		if method == http.MethodGet && path != "" && !pages.Names(path) {
			t.Errorf("no page names the route %s", pattern)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestEveryParameterFacetAndStepIsDocumented(t *testing.T) {
	registry, err := standardRegistry(nil, slog.New(slog.DiscardHandler))
	if err != nil {
		t.Fatal(err)
	}
	v := registry.Vocabulary
	inURLs := strings.Fields(strings.NewReplacer("[", " ", "]", " ").Replace(fmt.Sprint(v.Types(), v.Subjects, v.Styles, v.Groupings)))
	for _, parameter := range facets.Parameters() {
		inURLs = append(append(inURLs, parameter.Name), parameter.Enum...)
	}
	steps := slices.Concat(slices.Collect(maps.Keys(registry.Commands)), slices.Collect(maps.Keys(registry.Presentations)), slices.Collect(maps.Keys(registry.Views)))
	pages := manual.Read(t, "..")
	for page, names := range map[string][]string{"../docs/urls.md": inURLs, "../docs/architecture.md": steps} {
		for _, name := range names {
			if !(manual.Pages{page: pages[page]}).Names(name) {
				t.Errorf("%s does not name %s", page, name)
			}
		}
	}
}
