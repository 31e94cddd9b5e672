package site

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"strings"
	"time"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/site/outline"
	"kpiserver/internal/text/suggest"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

// PageSize is the most children or hits on one page of the menu.
const PageSize = 100

const (
	// menuPatience is how long the menu waits for a table that it can do without.
	menuPatience = 250 * time.Millisecond
	// listPatience is how long it waits for one whose groups or entities it is to list.
	listPatience = 2 * time.Second
)

// Query asks for one page of a node's children, or of the hits below it.
type Query struct {
	Node   model.Node
	Text   string     // what to search for; empty lists the children
	Metric string     // the one to show hits in, if they have it
	Show   model.Node // a child that the first page must have
	Page   int        // from 1
	// Board, if not nil, says that View has the parameters of a board, and writes its URL.
	Board func(facets.Request) string
	// View, unless it is zero, is a page that the node's groups or entities are to filter.
	// At the top, it is one that a metric is to be added to.
	View facets.Request
	// Titles asks for labels as pages show them: "Net generation" for net_generation.
	Titles bool
}

// child is an item before the work of finding its view is done.
type child struct {
	node          model.Node
	label, detail string
	count         int
	leaf          bool
	groups        []string // the group parameter of an entity's view
}

// listing makes one page.
type listing struct {
	Visit
	Query
	ctx      context.Context
	menu     model.Menu
	choosers map[string]viewChooser // by metric
	compare  map[string]string
	skip     int // the children that have yet to pass before the page starts
}

// Menu answers a query, and says whether there is a next page.
func (v Visit) Menu(ctx context.Context, q Query) (menu model.Menu, more bool, err error) {
	l := &listing{Visit: v, Query: q, ctx: ctx, choosers: map[string]viewChooser{}, compare: map[string]string{}}
	l.menu = model.Menu{Site: v.Base.Site, Node: q.Node, Query: q.Text, Title: "All metrics"}
	if q.View.Metric != "" {
		l.menu.View = q.address(q.View)
	}
	l.menu.Boards = l.boards()
	children, err := l.children()
	if err != nil {
		return l.menu, false, err
	}
	page, more, err := l.cut(children)
	if err != nil {
		return l.menu, false, err
	}
	l.menu.Items, err = l.items(page)
	if err != nil {
		return l.menu, false, err
	}
	l.menu.Stale = v.Data.Stale()
	return l.menu, more, nil
}

// cut keeps the page, and before it the child to show if that is on a later one.
func (l *listing) cut(children iter.Seq2[child, error]) (page []child, more bool, err error) {
	l.skip = (l.Page - 1) * PageSize
	seeking := l.Page == 1 && l.Show.Kind != model.RootNode && l.Text == ""
	for c, err := range children {
		switch {
		case err != nil:
			return nil, false, err
		case l.skip > 0:
			l.skip--
		case len(page) < PageSize:
			page, seeking = append(page, c), seeking && c.node != l.Show
		case !seeking:
			return page, true, nil
		case c.node == l.Show:
			return slices.Insert(page, 0, c), true, nil
		default:
			more = true
		}
	}
	return page, more, nil
}

func each[T any](list iter.Seq[T], describe func(T) child) iter.Seq2[child, error] {
	return func(yield func(child, error) bool) {
		for one := range list {
			if !yield(describe(one), nil) {
				return
			}
		}
	}
}

func unknownNode(node model.Node) error {
	problem := facets.NotFoundf("node", "The menu has no node %q. Leave out node to start at the top.", node.ID())
	problem.Instead = []string{model.Node{}.Path()}
	return problem
}

func (l *listing) children() (iter.Seq2[child, error], error) {
	if l.Node.Kind == model.RootNode && l.View.Metric != "" {
		return l.addable(), nil
	}
	if l.Node.Kind == model.RootNode || l.Node.Kind == model.CategoryNode {
		l.waitBriefly(listPatience / 2)
		return l.inCategory()
	}
	l.waitBriefly(listPatience)
	data, err := Dataset(l.ctx, l.Data, l.Node.Metric)
	if err != nil {
		return nil, err
	}
	if l.Node.Kind == model.FoundNode {
		return l.metricsOf(data)
	}
	l.above(data.Metric.Category)
	l.descend(model.Node{Kind: model.MetricNode, Metric: l.Node.Metric}, l.metricLabel(data.Metric))
	switch l.Node.Kind {
	case model.ClassificationNode, model.GroupNode:
		return l.inClassification(data)
	case model.EntityNode:
		return nil, unknownNode(l.Node)
	case model.EntitiesNode:
		l.descend(l.Node, l.entitiesLabel(data))
	default:
		if len(data.Classifications()) > 0 && l.Text == "" {
			return l.classificationsOf(data)
		}
		if len(data.Dimensions()) > 0 {
			return l.search([]kpi.Metric{data.Metric}), nil
		}
	}
	roster, err := data.Roster(l.ctx)
	if err != nil {
		return nil, err
	}
	return l.inPool(data, dao.Pool{Members: roster.Series})
}

// descend adds a level to the trail.
func (l *listing) descend(to model.Node, title string) {
	l.menu.Trail = append(l.menu.Trail, model.Choice{Label: title, URL: l.menu.Site.Path(to.Path())})
	l.menu.Title = title
}

func (l *listing) above(category string) {
	levels := model.CategoryLevels(category)
	for i, node := range model.CategoryNodes(category) {
		l.descend(node, levels[i])
	}
}

// inCategory lists the categories below it, then its own metrics.
func (l *listing) inCategory() (iter.Seq2[child, error], error) {
	l.above(l.Node.Category)
	levels := model.CategoryLevels(l.Node.Category)
	var categories, own []child
	var below []kpi.Metric
	counts := map[string]int{}
	for _, metric := range l.Data.Metrics(l.ctx) {
		path := model.CategoryLevels(metric.Category)
		if len(path) < len(levels) || !slices.Equal(path[:len(levels)], levels) {
			continue
		}
		below = append(below, metric)
		if len(path) == len(levels) {
			own = append(own, l.metricChild(metric))
		} else {
			counts[path[len(levels)]]++
		}
	}
	if len(below) == 0 && l.Node.Kind != model.RootNode {
		return nil, unknownNode(l.Node)
	}
	if l.Text != "" {
		return l.search(below), nil
	}
	for name, count := range counts {
		path := strings.Join(append(slices.Clone(levels), name), "/")
		categories = append(categories, child{node: model.Node{Kind: model.CategoryNode, Category: path}, label: name, count: count})
	}
	slices.SortFunc(categories, func(a, b child) int {
		return cmp.Or(cmp.Compare(suggest.Fold(a.label), suggest.Fold(b.label)), cmp.Compare(a.label, b.label))
	})
	return each(slices.Values(append(categories, own...)), func(c child) child { return c }), nil
}

func (l *listing) metricChild(metric kpi.Metric) child {
	return child{node: model.Node{Kind: model.MetricNode, Metric: metric.Key}, label: l.metricLabel(metric), leaf: l.hasOnlyStandIn(metric)}
}

// hasOnlyStandIn reports whether all that is below a metric is its file's name, which pages leave out.
func (l *listing) hasOnlyStandIn(metric kpi.Metric) bool {
	if !l.Titles || !metric.StandIn {
		return false
	}
	data, err := l.Data.Dataset(l.ctx, metric.Key)
	return err == nil && len(data.Classifications()) == 0 // else opening the node will tell why not
}

func (l *listing) metricLabel(metric kpi.Metric) string {
	if l.Titles {
		return words.MetricTitle(metric)
	}
	return metric.Name
}

func (l *listing) heading(classification string) string {
	if l.Titles {
		return words.Title(classification)
	}
	return words.Capital(words.Spaced(classification))
}

func (l *listing) byLabel(classification string) string {
	if l.Titles {
		return "By " + words.Phrase(classification)
	}
	return "By " + words.Spaced(classification)
}

func (l *listing) entitiesLabel(data *dao.Dataset) string {
	if name := data.EntityName(); name != "" {
		return l.byLabel(name)
	}
	if name := data.Metric.EntityColumn; name != "" && l.Titles && !slices.Contains(data.Classifications(), name) {
		return l.byLabel(name)
	}
	return "All entities"
}

// classificationsOf puts those of events in the order of how much they tell, if their table has been read.
func (l *listing) classificationsOf(data *dao.Dataset) (iter.Seq2[child, error], error) {
	l.waitBriefly(menuPatience)
	known, err := outline.Of(l.ctx, data)
	if err != nil && !isUnfinished(err) {
		return nil, err
	}
	classifications := data.Classifications()
	if err == nil && known.Events {
		classifications = known.Classifications()
	}
	var children []child
	for _, name := range classifications {
		node := model.Node{Kind: model.ClassificationNode, Metric: data.Metric.Key, Classification: name}
		children = append(children, child{node: node, label: l.byLabel(name)})
	}
	if data.HasEntities() {
		children = append(children, child{node: model.Node{Kind: model.EntitiesNode, Metric: data.Metric.Key}, label: l.entitiesLabel(data)})
	}
	return each(slices.Values(children), func(c child) child { return c }), nil
}

func (l *listing) inClassification(data *dao.Dataset) (iter.Seq2[child, error], error) {
	name := l.Node.Classification
	if !slices.Contains(data.Classifications(), name) {
		return nil, unknownNode(l.Node)
	}
	l.descend(model.Node{Kind: model.ClassificationNode, Metric: l.Node.Metric, Classification: name}, l.byLabel(name))
	if data.IsDimension(name) {
		return l.inDimension(data, name)
	}
	pools, err := data.Pools(l.ctx, name)
	if err != nil {
		return nil, err
	}
	if l.Node.Kind == model.ClassificationNode {
		if l.Text != "" {
			pools = slices.DeleteFunc(slices.Clone(pools), func(pool dao.Pool) bool { return !matches(l.Text, pool.Name, pool.Key) })
		}
		return each(slices.Values(pools), func(pool dao.Pool) child { return groupChild(data, pool.Group, len(pool.Members)) }), nil
	}
	if i := slices.IndexFunc(pools, func(pool dao.Pool) bool { return pool.Key == l.Node.Key }); i >= 0 {
		l.descend(l.Node, pools[i].Name)
		return l.inPool(data, pools[i])
	}
	groups := data.Groups(name)
	i := slices.IndexFunc(groups, func(group kpi.Group) bool { return group.Key == l.Node.Key })
	if i < 0 {
		return nil, unknownNode(l.Node)
	}
	l.descend(l.Node, groups[i].Name)
	return l.inPool(data, dao.Pool{Group: groups[i]}) // no member has the metric
}

func groupChild(data *dao.Dataset, group kpi.Group, members int) child {
	node := model.Node{Kind: model.GroupNode, Metric: data.Metric.Key, Classification: group.Classification, Key: group.Key}
	return child{node: node, label: group.Name, count: members, leaf: data.IsDimension(group.Classification)}
}

func (l *listing) inPool(data *dao.Dataset, pool dao.Pool) (_ iter.Seq2[child, error], err error) {
	members := slices.Values(pool.Members)
	if l.Text != "" {
		members, err = data.FindMembers(l.ctx, pool, l.Text)
		if err != nil {
			return nil, err
		}
	}
	var groups []string
	if pool.Classification != "" {
		groups = []string{model.GroupFilter(pool.Classification, pool.Key)}
	}
	return each(members, func(member dao.Series) child {
		node := model.Node{Kind: model.EntityNode, Metric: data.Metric.Key, Key: member.Key}
		return child{node: node, label: member.Name, groups: groups}
	}), nil
}
