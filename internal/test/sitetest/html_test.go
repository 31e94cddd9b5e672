package sitetest

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"kpiserver/internal/test/servertest"
)

// node is a part of a parsed page.
type node struct{ *html.Node }

func parse(t testing.TB, page string) node {
	t.Helper()
	root, err := html.Parse(strings.NewReader(page))
	if err != nil {
		t.Fatal(err)
	}
	return node{root}
}

func open(t testing.TB, server *servertest.Server, path string) node {
	t.Helper()
	return parse(t, server.Settled(t, path))
}

func (n node) attribute(name string) string {
	for _, a := range n.Attr {
		if a.Key == name {
			return a.Val
		}
	}
	return ""
}

// all takes a selector of tags and classes, such as "tbody td.off".
func (n node) all(selector string) (found []node) {
	first, rest, deeper := strings.Cut(selector, " ")
	tag, class, _ := strings.Cut(first, ".")
	for d := range n.Descendants() {
		switch {
		case d.Type != html.ElementNode, tag != "" && d.Data != tag, class != "" && !slices.Contains(strings.Fields(node{d}.attribute("class")), class):
		case deeper:
			found = append(found, node{d}.all(rest)...)
		default:
			found = append(found, node{d})
		}
	}
	return found
}

func (n node) text() string {
	var text strings.Builder
	for d := range n.Descendants() {
		if d.Type == html.TextNode {
			text.WriteString(d.Data)
		}
	}
	return strings.Join(strings.Fields(text.String()), " ")
}

func (n node) texts(selector string) (texts []string) {
	for _, found := range n.all(selector) {
		texts = append(texts, found.text())
	}
	return texts
}

// link finds a link by its text, or an area by the start of its own. It is empty if there is none.
func (n node) link(text string) string {
	for _, a := range append(n.all("a"), n.all("area")...) {
		if a.text() == text || a.Data == "area" && strings.HasPrefix(a.attribute("alt"), text) {
			return a.attribute("href")
		}
	}
	return ""
}

func same[T comparable](t testing.TB, what string, got []T, want ...T) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("%s:\n got %#v\nwant %#v", what, got, want)
	}
}
