package handlers

import (
	"log/slog"
	"maps"
	"slices"

	"kpiserver/commands"
	"kpiserver/facets"
	"kpiserver/internal/chart"
	"kpiserver/presentations"
	"kpiserver/views"
)

// Registry is every word and name that a handler table can use.
type Registry struct {
	Vocabulary    facets.Vocabulary
	Commands      map[string]commands.Command
	Presentations map[string]presentations.Presentation
	Views         map[string]views.View
}

func standardRegistry(fontFiles []string, log *slog.Logger) (Registry, error) {
	fonts, err := chart.LoadFonts(fontFiles, log)
	if err != nil {
		return Registry{}, err
	}
	standardViews, err := views.Standard(fonts)
	return Registry{
		Vocabulary: facets.Standard(), Commands: commands.Standard(),
		Presentations: presentations.Standard(fonts), Views: standardViews,
	}, err
}

// viewFor finds a view of a type that has an ability, such as views.Explainer.
func viewFor[Ability any](r Registry, t facets.Type) (Ability, bool) {
	for _, name := range slices.Sorted(maps.Keys(r.Views)) {
		view := r.Views[name]
		if able, ok := view.(Ability); ok && view.Supports(facets.Plain(t)) {
			return able, true
		}
	}
	var none Ability
	return none, false
}
