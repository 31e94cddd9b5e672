package model

import (
	"net/url"
	"slices"
	"strings"
)

// NodeKind is a level of the menu.
type NodeKind string

// The kinds of node.
const (
	RootNode           NodeKind = ""
	CategoryNode       NodeKind = "category"
	MetricNode         NodeKind = "metric"
	ClassificationNode NodeKind = "classification"
	GroupNode          NodeKind = "group"
	EntitiesNode       NodeKind = "entities" // all entities of a metric, beside its classifications
	EntityNode         NodeKind = "entity"
	FoundNode          NodeKind = "found" // an entity that a search found; its children are its metrics
)

// Node names a place in the menu. Only the fields that its kind needs are set.
type Node struct {
	Kind           NodeKind
	Category       string
	Metric         string
	Classification string
	Key            string // of a group or an entity
}

func (n *Node) fields() []*string {
	switch n.Kind {
	case CategoryNode:
		return []*string{&n.Category}
	case MetricNode, EntitiesNode:
		return []*string{&n.Metric}
	case ClassificationNode:
		return []*string{&n.Metric, &n.Classification}
	case GroupNode:
		return []*string{&n.Metric, &n.Classification, &n.Key}
	case EntityNode, FoundNode:
		return []*string{&n.Metric, &n.Key}
	}
	return nil
}

// ID is the node's name in the menu's URLs, such as "group/rain/region/West". That of the root is empty.
func (n Node) ID() string {
	id := string(n.Kind)
	for _, field := range n.fields() {
		id += "/" + url.PathEscape(*field)
	}
	return id
}

// ParseNode reads what [Node.ID] writes.
func ParseNode(id string) (Node, bool) {
	parts := strings.Split(id, "/")
	n := Node{Kind: NodeKind(parts[0])}
	fields := n.fields()
	if len(parts)-1 != len(fields) || fields == nil && id != "" {
		return Node{}, false
	}
	for i, field := range fields {
		var err error
		*field, err = url.PathUnescape(parts[i+1])
		if err != nil {
			return Node{}, false
		}
	}
	return n, true
}

// Path is where the node is browsed without JavaScript, from the server's root.
func (n Node) Path() string {
	if n.Kind == RootNode {
		return "/menu.html"
	}
	return "/menu.html?node=" + url.QueryEscape(n.ID())
}

// CategoryLevels splits a metric's category into the names of its levels.
func CategoryLevels(category string) []string {
	levels := strings.Split(category, "/")
	for i := range levels {
		levels[i] = strings.TrimSpace(levels[i])
	}
	return slices.DeleteFunc(levels, func(level string) bool { return level == "" })
}

// CategoryNodes lists the nodes above a metric of a category, from the top.
func CategoryNodes(category string) []Node {
	levels := CategoryLevels(category)
	nodes := make([]Node, len(levels))
	for i := range levels {
		nodes[i] = Node{Kind: CategoryNode, Category: strings.Join(levels[:i+1], "/")}
	}
	return nodes
}

// MenuItem is a child of a node, or a hit of a search.
type MenuItem struct {
	Node
	Label  string
	Detail string // what tells it apart among hits
	Count  int    // of its children, if that is known
	Leaf   bool
	URL    string // of its view, from the host's root
	// Compare is the view of several entities of an entity's metric. It lacks the entity parameter.
	Compare string
	// Without is the menu's view with this group or entity left out. It is empty if the menu has no view.
	Without string
}

// Menu is one page of a node's children, or of a search's hits.
type Menu struct {
	Site  Site
	Stale bool
	Node  Node
	Query string
	Title string
	Trail []Choice // the nodes from the top down to this one
	Items []MenuItem
	// Boards are on the first page of the top: all, or those that the search finds.
	Boards []BoardEntry
	// Previous and Next are the URLs of the pages beside this one, if there are any.
	Previous, Next string
	// View is the page that the items are filters for, from the server's root. It may be empty.
	View string
	// Reading says that hits may be missing, as a table is still being read.
	Reading bool
}

// GroupSearch is the form that lists the groups of a classification, or with none the
// entities, as filters for the URL. It is nil if that would make too long a URL.
func (r Rewriter) GroupSearch(classification string) *Form {
	return r.model.GroupSearchFor(r.request.URL(), classification)
}

// GroupSearchFor is [Rewriter.GroupSearch] for any view or board, given from the server's root. The groups are of the model's metric.
func (m *Model) GroupSearchFor(view, classification string) *Form {
	const roomForWords = 1000
	node := Node{Kind: ClassificationNode, Metric: m.Request.Metric, Classification: classification}
	if classification == "" {
		node = Node{Kind: EntitiesNode, Metric: m.Request.Metric}
	}
	if len(node.Path())+len(url.QueryEscape(view))+roomForWords > m.Limits.URLLength {
		return nil
	}
	return &Form{Action: m.Site.Path(Node{}.Path()), Hidden: []Field{{Name: "node", Value: node.ID()}, {Name: "view", Value: view}}}
}

// OpenPath redirects to the view that suits a metric, for links that are
// written without a look at its data.
func OpenPath(metric string) string { return "/open?metric=" + url.QueryEscape(metric) }

// AddPath redirects to a view, given from the server's root, with one more metric.
func AddPath(view, metric string) string { return OpenPath(metric) + "&view=" + url.QueryEscape(view) }
