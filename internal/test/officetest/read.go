package officetest

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"path"
	"strings"
	"testing"
)

const presentationPart = "ppt/presentation.xml"

// Package is the parts of a deck or a workbook.
type Package struct {
	Names []string // in the order of the archive
	Parts map[string][]byte
	trees map[string]*Element
}

// Open fails the test if the file is no archive, or has XML that is not well formed.
func Open(t testing.TB, file []byte) *Package {
	t.Helper()
	archive, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		t.Fatalf("%v: %.200q", err, file)
	}
	p := &Package{Parts: map[string][]byte{}, trees: map[string]*Element{}}
	for _, entry := range archive.File {
		if err := p.add(entry); err != nil {
			t.Fatalf("%s: %v", entry.Name, err)
		}
	}
	return p
}

func (p *Package) add(entry *zip.File) error {
	reader, err := entry.Open()
	if err != nil {
		return err
	}
	content, err := io.ReadAll(reader)
	if err := errors.Join(err, reader.Close()); err != nil {
		return err
	}
	p.Names, p.Parts[entry.Name] = append(p.Names, entry.Name), content
	if suffix := path.Ext(entry.Name); suffix != ".xml" && suffix != ".rels" {
		return nil
	}
	p.trees[entry.Name] = &Element{}
	return xml.Unmarshal(content, p.trees[entry.Name])
}

// XML returns the root of a part. It is nil if there is none.
func (p *Package) XML(part string) *Element { return p.trees[part] }

// Element is XML without its namespaces. Its methods take nil for an empty one.
type Element struct {
	XMLName    xml.Name
	Attributes []xml.Attr `xml:",any,attr"`
	Children   []*Element `xml:",any"`
	Text       string     `xml:",chardata"`
}

// All returns the elements of a name at any depth, in order. The empty name stands for any.
func (e *Element) All(name string) (found []*Element) {
	if e == nil {
		return nil
	}
	for _, child := range e.Children {
		if name == "" || child.XMLName.Local == name {
			found = append(found, child)
		}
		found = append(found, child.All(name)...)
	}
	return found
}

// First goes to the first element of each name in turn. It returns nil if there is none.
func (e *Element) First(names ...string) *Element {
	for _, name := range names {
		all := e.All(name)
		if len(all) == 0 {
			return nil
		}
		e = all[0]
	}
	return e
}

// Attribute is one that has no namespace.
func (e *Element) Attribute(name string) string {
	if e == nil {
		return ""
	}
	for _, attribute := range e.Attributes {
		if attribute.Name == (xml.Name{Local: name}) {
			return attribute.Value
		}
	}
	return ""
}

// relationIDs are those by which the element refers to other parts.
func (e *Element) relationIDs() (ids []string) {
	for _, attribute := range e.Attributes {
		if strings.HasSuffix(attribute.Name.Space, "/officeDocument/2006/relationships") {
			ids = append(ids, attribute.Value)
		}
	}
	return ids
}

type relation struct {
	id, kind, target string // the target is a part's name, unless it is external
	external         bool
}

// relations are those of a part, or of the package if its name is empty.
func (p *Package) relations(part string) (relations []relation) {
	folder, file := path.Split(part)
	for _, e := range p.XML(folder + "_rels/" + file + ".rels").All("Relationship") {
		r := relation{id: e.Attribute("Id"), kind: path.Base(e.Attribute("Type")), target: e.Attribute("Target"), external: e.Attribute("TargetMode") == "External"}
		if name, isAbsolute := strings.CutPrefix(r.target, "/"); isAbsolute {
			r.target = name
		} else if !r.external {
			r.target = path.Join(folder, r.target)
		}
		relations = append(relations, r)
	}
	return relations
}

// target is that of a part's first relation of a kind, or empty.
func (p *Package) target(part, kind string) string {
	for _, r := range p.relations(part) {
		if r.kind == kind {
			return r.target
		}
	}
	return ""
}

// Slide is what a deck has for one.
type Slide struct {
	XML         *Element
	Layout      string            // its name
	Title       string            // in a title's placeholder
	Texts       map[string]string // by the name of their shape, with a line for each paragraph
	Description string            // of its picture or chart
	Link        string
	Picture     []byte
	Chart       *Element
	Workbook    []byte // of the chart
}

// Slides are in the order in which they are shown.
func (p *Package) Slides() (slides []Slide) {
	for _, listed := range p.XML(presentationPart).First("sldIdLst").All("sldId") {
		for _, r := range p.relations(presentationPart) {
			if r.id == listed.relationIDs()[0] {
				slides = append(slides, p.slide(r.target))
			}
		}
	}
	return slides
}

func (p *Package) slide(part string) Slide {
	chart := p.target(part, "chart")
	s := Slide{
		XML: p.XML(part), Layout: p.XML(p.target(part, "slideLayout")).First("cSld").Attribute("name"), Texts: map[string]string{},
		Link: p.target(part, "hyperlink"), Picture: p.Parts[p.target(part, "image")],
		Chart: p.XML(chart), Workbook: p.Parts[p.target(chart, "package")],
	}
	for _, name := range s.XML.All("cNvPr") {
		s.Description += name.Attribute("descr")
	}
	for _, shape := range s.XML.All("sp") {
		var lines []string
		for _, run := range shape.All("t") {
			lines = append(lines, run.Text)
		}
		text := strings.Join(lines, "\n")
		s.Texts[shape.First("cNvPr").Attribute("name")] = text
		if kind := shape.First("ph").Attribute("type"); kind == "title" || kind == "ctrTitle" {
			s.Title = text
		}
	}
	return s
}
