package officetest

import (
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"kpiserver/kpi"
)

const typesPart = "[Content_Types].xml"

// Faults lists causes of Office's offer to repair a file that the validator lets pass.
func (p *Package) Faults() (faults []string) {
	add := func(part string, found []string) {
		for _, fault := range found {
			faults = append(faults, part+": "+fault)
		}
	}
	add(typesPart, p.typeFaults())
	add("the package", p.relationFaults(""))
	for _, part := range p.Names {
		root := p.XML(part)
		add(part, slices.Concat(p.relationFaults(part), shapeFaults(root), axisFaults(root), labelFaults(root), numberFaults(root)))
	}
	return faults
}

func (p *Package) typeFaults() (faults []string) {
	typed := map[string]bool{} // parts and suffixes
	for _, byName := range p.XML(typesPart).All("Override") {
		part := strings.TrimPrefix(byName.Attribute("PartName"), "/")
		typed[part] = true
		if !slices.Contains(p.Names, part) {
			faults = append(faults, "a content type is for the absent part "+part)
		}
	}
	for _, bySuffix := range p.XML(typesPart).All("Default") {
		typed["."+bySuffix.Attribute("Extension")] = true
	}
	for i, part := range p.Names {
		if !typed[part] && !typed[path.Ext(part)] {
			faults = append(faults, "no content type is for "+part)
		}
		if slices.Contains(p.Names[:i], part) {
			faults = append(faults, "the archive has two parts named "+part)
		}
	}
	return faults
}

func (p *Package) relationFaults(part string) (faults []string) {
	var ids []string
	for _, r := range p.relations(part) {
		ids = append(ids, r.id)
		if r.target == "" || !r.external && !slices.Contains(p.Names, r.target) {
			faults = append(faults, fmt.Sprintf("the relationship %s has no target: %q", r.id, r.target))
		}
	}
	for _, e := range p.XML(part).All("") {
		for _, id := range e.relationIDs() {
			if !slices.Contains(ids, id) {
				faults = append(faults, fmt.Sprintf("%s names the absent relationship %s", e.XMLName.Local, id))
			}
		}
	}
	return faults
}

func shapeFaults(root *Element) (faults []string) {
	seen := map[string]bool{}
	for _, name := range root.All("cNvPr") {
		id := name.Attribute("id")
		if seen[id] {
			faults = append(faults, "the shape id "+id+" is repeated")
		}
		seen[id] = true
	}
	return faults
}

func axisFaults(root *Element) (faults []string) {
	var axes []string
	for _, axis := range slices.Concat(root.All("catAx"), root.All("dateAx"), root.All("valAx"), root.All("serAx")) {
		axes = append(axes, axis.First("axId").Attribute("val"))
	}
	for _, use := range slices.Concat(root.All("axId"), root.All("crossAx")) {
		if id := use.Attribute("val"); !slices.Contains(axes, id) {
			faults = append(faults, "the axis id "+id+" names no axis")
		}
	}
	return faults
}

func labelFaults(root *Element) (faults []string) {
	for _, kind := range []string{"barChart", "lineChart", "scatterChart", "areaChart"} {
		for _, group := range root.All(kind) {
			for _, position := range group.All("dLblPos") {
				if at := position.Attribute("val"); !slices.Contains(labelPositions(group), at) {
					faults = append(faults, fmt.Sprintf("the label position %s is not allowed in this %s", at, kind))
				}
			}
		}
	}
	return faults
}

func labelPositions(group *Element) []string {
	switch kind := group.XMLName.Local; {
	case kind == "areaChart":
		return nil
	case kind != "barChart":
		return []string{"ctr", "l", "r", "t", "b"}
	case group.First("grouping").Attribute("val") == "clustered":
		return []string{"ctr", "inEnd", "inBase", "outEnd"}
	}
	return []string{"ctr", "inEnd", "inBase"}
}

// numberFaults looks at a chart's cached values, and at a sheet's cells.
func numberFaults(root *Element) (faults []string) {
	holders := root.All("numCache")
	for _, cell := range root.First("sheetData").All("c") {
		if kind := cell.Attribute("t"); kind == "" || kind == "n" {
			holders = append(holders, cell)
		}
	}
	for _, holder := range holders {
		for _, value := range holder.All("v") {
			if number, err := strconv.ParseFloat(value.Text, 64); err != nil || !kpi.Finite(number) {
				faults = append(faults, fmt.Sprintf("the value %q is no finite number", value.Text))
			}
		}
	}
	return faults
}
