package views

import (
	"encoding/json"
	"io"
	"strings"

	"kpiserver/facets"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

// viewPage is the page of a chart or a table.
type viewPage struct {
	*model.Model
	Categories  []model.Choice
	Scope       string // the group or entity that the page is about
	Description string
	Target      string
	Place       string // JSON, for the tree
	Picture     *picture
	Grid        *grid
	Drawn       int // the series that the picture shows apart
	AllSeries   int // before any was cut
	Warning     string
	Offer       *boardOffer

	Empty     string // says why there is nothing to show
	Newest    string
	FirstPage string
}

func (v htmlView) Write(w io.Writer, m *model.Model) (err error) {
	page := viewPage{Model: m, Target: targetWords(m.Metric), Categories: categoryLinks(m.Site, m.Metric.Category)}
	if len(m.Request.More) > 0 { // the first one's would be taken for that of all
		page.Target = ""
	} else {
		page.Description = m.Metric.Description
	}
	if m.Controls != nil && m.Request.Title == "" {
		page.Scope = m.Controls.Scope
	}
	page.Place, err = placeOf(m)
	if err != nil {
		return err
	}
	page.Offer, err = newBoardOffer(m)
	if err != nil {
		return err
	}
	if err := page.addNumbers(m); err != nil {
		return err
	}
	if !m.Newest.Empty() {
		page.Newest = words.Moment(m.Newest.From.Floor(kpi.OneSecond), m.Metric.Dates, m.Calendar())
	}
	page.Warning = staleWarning(m.Stale())
	if page.Picture == nil { // which would say it
		page.Warning = strings.TrimSpace(page.Warning + " " + m.Titles.Warning)
	}
	return v.view.Execute(w, page)
}

func (p *viewPage) addNumbers(m *model.Model) (err error) {
	if m.Chart != nil {
		p.Drawn, p.AllSeries = m.SeriesCount()
		p.Drawn = min(p.Drawn, m.Chart.Shown)
		p.Picture, err = newPicture(m)
		if err != nil {
			return err
		}
	}
	switch {
	case m.Table != nil:
		return p.addGrid(m)
	case m.Chart == nil:
	case m.Chart.Empty:
		p.Empty = model.NoData
	case len(m.Chart.Marks()) == 0:
		p.Empty, err = emptiness(m)
	}
	return err
}

func (p *viewPage) addGrid(m *model.Model) (err error) {
	p.Grid, err = newGrid(m)
	switch {
	case err != nil:
		return err
	case p.Grid.Body == "" && p.Grid.before > 0:
		p.Empty, p.FirstPage = "The table ends before this page.", tablePage(m, 1)
	case p.Grid.empty:
		p.Empty = model.NoData
	}
	return nil
}

// emptiness is model.NoData if the series that a blank picture leaves out have no value either.
func emptiness(m *model.Model) (string, error) {
	if m.Rolled == nil {
		for _, err := range m.Raw.Read(len(m.Series), m.Range) {
			return "", err
		}
		return model.NoData, nil
	}
	if len(m.Series)*m.Rolled.Buckets.Len() > m.Limits.Points {
		return "", nil
	}
	for buckets, err := range m.Rolled.Read(len(m.Series)) {
		if err != nil || hasValue(buckets) {
			return "", err
		}
	}
	return model.NoData, nil
}

// place tells the tree where the page is.
type place struct {
	Path     []string `json:"path"` // node IDs, from the top down to the page's own
	Metric   string   `json:"metric"`
	Entities []string `json:"entities,omitempty"`
	Compare  string   `json:"compare,omitempty"`
}

func placeOf(m *model.Model) (string, error) {
	request, metric := m.Request, m.Metric.Key
	nodes := append(model.CategoryNodes(m.Metric.Category), model.Node{Kind: model.MetricNode, Metric: metric})
	classification, pattern := "", ""
	if len(request.Group) == 1 {
		classification, pattern = m.SplitGroup(request.Group[0])
	}
	switch group, exact := facets.ParsePattern(pattern).Key(); {
	case m.Outline.Events && len(request.Group)+len(request.Entity) > 1: // which no one node stands for
		request.Entity = nil
	case classification != "" && exact:
		nodes = append(nodes, model.Node{Kind: model.ClassificationNode, Metric: metric, Classification: classification},
			model.Node{Kind: model.GroupNode, Metric: metric, Classification: classification, Key: group})
	case request.Grouping == facets.Groups && m.By != "" && len(request.Entity) == 0:
		nodes = append(nodes, model.Node{Kind: model.ClassificationNode, Metric: metric, Classification: m.By})
	case len(m.Classifications) > 0 && !m.OneEntity && (len(request.Entity) > 0 || request.Grouping == facets.Entities):
		nodes = append(nodes, model.Node{Kind: model.EntitiesNode, Metric: metric})
	}
	p := place{Metric: metric}
	for _, entity := range request.Entity {
		if key, exact := facets.ParsePattern(entity).Key(); exact {
			p.Entities = append(p.Entities, entity)
			if len(request.Entity) == 1 {
				nodes = append(nodes, model.Node{Kind: model.EntityNode, Metric: metric, Key: key})
			}
		}
	}
	for _, node := range nodes {
		p.Path = append(p.Path, node.ID())
	}
	if m.Controls != nil {
		p.Compare = m.Controls.Compare
	}
	text, err := json.Marshal(p)
	return string(text), err
}
