package openapi

import (
	"slices"

	"kpiserver/facets"
	"kpiserver/model"
)

// addBoards describes the routes of boards. shared are the parameters of a chart, which they take too.
func (d *Document) addBoards(site model.Site, shared []parameter) {
	types := []facets.Type{facets.HTML, facets.PNG, facets.PDF, facets.PPTX, facets.XLSX, facets.JSON}
	formats := slices.DeleteFunc(slices.Clone(site.Vocabulary.Formats), func(f facets.Format) bool { return !slices.Contains(types, f.Type) })
	var keys []string
	for _, entry := range site.Boards {
		keys = append(keys, entry.Key)
	}
	key, suffix := inPath("key", "The board's.", keys...), inPath("type", "", types...)
	tile := inQuery("tile", "array", "A chart's path under /kpi/, with its query. A span or a text that follows belongs to it, and a heading stands above the next.")
	tile.Required, tile.Schema.Items = true, &schema{Type: "string"}
	add := func(path, id, summary string, responses map[string]response, own ...parameter) {
		d.Paths[path] = pathItem{operation{ID: id, Tags: []string{"boards"}, Summary: summary, Parameters: slices.Concat(own, shared), Responses: responses}}
	}
	board := answers("The board.", "Board", formats...)
	add(model.BoardPath+"/{key}.{type}", "board", "A board of the configuration, or the overview", board, key, suffix)
	add(model.BoardPath+".{type}", "board_of_tiles", "The board that the URL spells out", board, suffix, tile)
	add(model.PinPrefix+"board/{key}.{type}", "pin_board", "Redirects to the same board with each tile pinned", redirects(), key, suffix)
}
