package vector

import (
	"fmt"
	"strings"

	"gonum.org/v1/plot/vg"
)

// link is an area of a page, in points, that opens a URL.
type link struct {
	area vg.Rectangle
	url  string
}

// AddLink makes an area of the page open an absolute URL. No transformation applies to the area.
func (p *PDF) AddLink(area vg.Rectangle, url string) {
	scale := vg.Length(p.pageScale())
	p.links = append(p.links, link{vg.Rectangle{Min: area.Min.Scale(scale), Max: area.Max.Scale(scale)}, url})
}

// addLinks returns the entry of a page's dictionary, if it needs one.
func (f *pdfFile) addLinks(links []link) string {
	if len(links) == 0 {
		return ""
	}
	var references []string
	for _, l := range links {
		references = append(references, f.add(fmt.Sprintf("<</Type/Annot/Subtype/Link/Rect[%.2f %.2f %.2f %.2f]/Border[0 0 0]/A<</S/URI/URI(%s)>>>>",
			l.area.Min.X, l.area.Min.Y, l.area.Max.X, l.area.Max.Y, uriString(l.url))))
	}
	return "/Annots[" + strings.Join(references, " ") + "]"
}

// uriString gives a URL as the inside of a literal string, in the ASCII that a link must have.
func uriString(url string) string {
	var escaped strings.Builder
	for _, c := range []byte(url) {
		switch {
		case c <= ' ' || c > '~':
			fmt.Fprintf(&escaped, "%%%02X", c)
		case c == '(' || c == ')' || c == '\\':
			escaped.Write([]byte{'\\', c})
		default:
			escaped.WriteByte(c)
		}
	}
	return escaped.String()
}

// bookmark is an entry of the outline, which a viewer shows beside the pages.
type bookmark struct {
	title    string
	page     int // from 0
	children []bookmark
}

// AddBookmark lists the page in the outline. A nested one goes under the last that is not, if there is one.
func (p *PDF) AddBookmark(title string, nested bool) {
	siblings := &p.outline
	if nested && len(p.outline) > 0 {
		siblings = &p.outline[len(p.outline)-1].children
	}
	*siblings = append(*siblings, bookmark{title: title, page: len(p.earlier)})
}

// addOutline returns the entry of the catalogue, if it needs one.
func (f *pdfFile) addOutline(outline []bookmark, pages []string) string {
	if len(outline) == 0 {
		return ""
	}
	number := f.next()
	root := f.add("<</Type/Outlines" + childEntries(number, outline) + ">>")
	f.addBookmarks(number, outline, pages)
	return "/Outlines " + root
}

// addBookmarks adds the children of the last object, each before its own.
func (f *pdfFile) addBookmarks(parent int, siblings []bookmark, pages []string) {
	previous := ""
	for i, b := range siblings {
		number, next := f.next(), ""
		if i < len(siblings)-1 {
			next = "/Next " + reference(number+1+countAll(b.children))
		}
		f.add(fmt.Sprintf("<</Title<FEFF%s>/Parent %s/Dest[%s/Fit]%s%s%s>>",
			utf16Hex(b.title), reference(parent), pages[b.page], previous, next, childEntries(number, b.children)))
		f.addBookmarks(number, b.children, pages)
		previous = "/Prev " + reference(number)
	}
}

// childEntries point from an object to the children that are added right after it.
func childEntries(parent int, children []bookmark) string {
	if len(children) == 0 {
		return ""
	}
	first := parent + 1
	last := first + countAll(children[:len(children)-1])
	return fmt.Sprintf("/First %s/Last %s/Count %d", reference(first), reference(last), countAll(children))
}

// countAll counts bookmarks with those under them.
func countAll(bookmarks []bookmark) (count int) {
	for _, b := range bookmarks {
		count += 1 + countAll(b.children)
	}
	return count
}
