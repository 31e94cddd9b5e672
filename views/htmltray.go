package views

import (
	"encoding/json"
	"strings"

	"kpiserver/facets"
	"kpiserver/kpi"
	"kpiserver/model"
)

// boardOffer is a chart's link "Add to board".
type boardOffer struct {
	URL  string // of a board of this chart alone
	Tray string // JSON, for the script
}

// trayData is what the script needs to collect a chart, and to keep a board within the server's limits.
type trayData struct {
	Tile       string `json:"tile"`
	Name       string `json:"name"`
	Detail     string `json:"detail"`
	Root       string `json:"root"`
	MostTiles  int    `json:"mostTiles"`
	LongestURL int    `json:"longestURL"`
}

// newBoardOffer returns nil for a guest, and if even a board of this one chart would have too long a URL.
func newBoardOffer(m *model.Model) (*boardOffer, error) {
	request := m.URL().Request()
	if request.Width > 0 { // the board sets the width, and the height went with it
		request.Width, request.Height = 0, 0
	}
	request.Page, request.Scale = 0, kpi.Bound{}
	path, query, _ := strings.Cut(request.URL(), "?")
	tile := strings.TrimSuffix(strings.TrimSuffix(path, "."+string(request.Type))+"?"+query, "?")
	address := model.BoardPathOf("", facets.HTML) + "?tile=" + facets.Escape(tile)
	if m.Site.Boards == nil || len(address) > m.Limits.URLLength {
		return nil, nil
	}
	data, err := json.Marshal(trayData{
		Tile: tile, Name: m.Titles.Title, Detail: m.Titles.Subtitle,
		Root: m.Site.Root, MostTiles: m.Limits.Tiles, LongestURL: m.Limits.URLLength,
	})
	return &boardOffer{URL: m.Site.Path(address), Tray: string(data)}, err
}
