package openapi

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"kpiserver/facets"
	"kpiserver/kpi"
	"kpiserver/model"
)

// Describe lists every route, and of the views exactly those that the site offers.
func Describe(site model.Site, version string) Document {
	d := Document{
		OpenAPI: "3.0.3", Servers: []server{{URL: cmp.Or(site.URL(""), "/")}}, Paths: map[string]pathItem{},
		Info: info{Title: "kpiserver", Version: version, Description: "Measurements as charts, tables and pages. " +
			"A view's URL with another suffix gives the same numbers in another type. Later releases may add fields."},
		Components: components{Parameters: map[string]parameter{}, Schemas: json.RawMessage(schemas)},
	}
	var shared []parameter
	for _, declared := range facets.Parameters() {
		d.Components.Parameters[declared.Name] = describeParameter(declared)
		shared = append(shared, parameter{Ref: "#/components/parameters/" + declared.Name})
	}
	for _, format := range site.Vocabulary.Formats {
		for _, subject := range site.Vocabulary.Subjects {
			d.addViews(site, format, subject, shared)
		}
	}
	d.addShortForms(site, shared)
	d.addBoards(site, shared)
	d.addOtherRoutes()
	return d
}

func describeParameter(declared facets.Parameter) parameter {
	optional := func(bound kpi.Bound) *float64 {
		if !bound.Valid {
			return nil
		}
		return &bound.Value
	}
	s := &schema{Type: declared.JSONType, Enum: declared.Enum, Minimum: optional(declared.Min), Maximum: optional(declared.Max)}
	switch {
	case declared.Example == "":
	case declared.JSONType == "string":
		s.Example = json.RawMessage(strconv.Quote(declared.Example))
	case declared.JSONType == "boolean":
		s.Example = json.RawMessage("true")
	default:
		s.Example = json.RawMessage(declared.Example)
	}
	if declared.Repeats {
		s = &schema{Type: "array", Items: s}
	}
	return parameter{Name: declared.Name, In: "query", Description: declared.Description, Schema: s}
}

func inPath[Word ~string](name, description string, words ...Word) parameter {
	p := parameter{Name: name, In: "path", Required: true, Description: description, Schema: &schema{Type: "string"}}
	for _, word := range words {
		p.Schema.Enum = append(p.Schema.Enum, string(word))
	}
	return p
}

func metricInPath() parameter {
	return inPath[string]("metric", fmt.Sprintf("A metric's key, percent-encoded, or up to %d keys with commas between them: Sales,Profit.",
		facets.MaxMetrics))
}

// addViews gives a subject in a type one path if all its groupings have the
// same styles, and else one for each grouping, so that no path allows a
// combination that the handler table lacks.
func (d *Document) addViews(site model.Site, format facets.Format, subject facets.Subject, shared []parameter) {
	var groupings []facets.Grouping
	var styles [][]facets.Style // by grouping
	for _, grouping := range site.Vocabulary.Groupings {
		offered := slices.DeleteFunc(slices.Clone(site.Vocabulary.Styles), func(style facets.Style) bool {
			return !site.Offers(facets.Facets{Type: format.Type, Subject: subject, Style: style, Grouping: grouping})
		})
		if len(offered) > 0 {
			groupings, styles = append(groupings, grouping), append(styles, offered)
		}
	}
	add := func(grouping, suffix string, own ...parameter) {
		d.Paths[fmt.Sprintf("%s{metric}/%s/{style}/%s.%s", facets.Prefix, subject, grouping, format.Type)] = pathItem{operation{
			ID: fmt.Sprintf("%s_%s%s", subject, format.Type, suffix), Tags: []string{string(format.Type)},
			Summary:    fmt.Sprintf("The subject %s as %s", subject, strings.ToUpper(string(format.Type))),
			Parameters: slices.Concat([]parameter{metricInPath()}, own, shared), Responses: answers("The view.", "View", format),
		}}
	}
	const style = "How the numbers are shown."
	if len(styles) > 0 && !slices.ContainsFunc(styles, func(some []facets.Style) bool { return !slices.Equal(some, styles[0]) }) {
		add("{grouping}", "", inPath("style", style, styles[0]...), inPath("grouping", "What makes a series.", groupings...))
		return
	}
	for i, grouping := range groupings {
		add(string(grouping), "_"+string(grouping), inPath("style", style, styles[i]...))
	}
}

// addShortForms describes the URLs that leave facets out, and those that redirect.
func (d *Document) addShortForms(site model.Site, shared []parameter) {
	words := site.Vocabulary
	asked := inPath("type", "The type, for a URL with no suffix. Left out: by the Accept header, else html.", words.Types()...)
	asked.In, asked.Required = "query", false
	d.Paths[facets.Prefix+"{metric}"] = pathItem{operation{
		ID: "view", Tags: []string{"short"}, Summary: "A metric's measurements, or with every its roll-up, as a line for each entity",
		Description: "Facets may be left off from the right, with or without a suffix.",
		Parameters:  slices.Concat([]parameter{metricInPath(), asked}, shared), Responses: answers("The view.", "View", words.Formats...),
	}}
	d.Paths[model.PinPrefix+"{metric}/{subject}/{style}/{grouping}.{type}"] = pathItem{operation{
		ID: "pin", Tags: []string{"site"}, Summary: "Redirects to the same view with its range, bucket size, zone and present spelled out",
		Parameters: append([]parameter{
			metricInPath(), inPath("subject", "", words.Subjects...), inPath("style", "", words.Styles...),
			inPath("grouping", "", words.Groupings...), inPath("type", "", words.Types()...),
		}, shared...),
		Responses: redirects(),
	}}
}

func reference(name string) schema { return schema{Ref: "#/components/schemas/" + name} }

// answers describes a 200 in some formats. jsonSchema names the schema of JSON.
func answers(description, jsonSchema string, formats ...facets.Format) map[string]response {
	content := map[string]media{}
	for _, format := range formats {
		mediaType, _, _ := strings.Cut(format.ContentType, ";")
		switch {
		case format.Type == facets.JSON && jsonSchema != "":
			content[mediaType] = media{reference(jsonSchema)}
		case format.Type == facets.JSON:
			content[mediaType] = media{schema{Type: "object"}}
		case format.Compress:
			content[mediaType] = media{schema{Type: "string"}}
		default:
			content[mediaType] = media{schema{Type: "string", Format: "binary"}}
		}
	}
	return map[string]response{"200": {Description: description, Content: content}, "default": problem()}
}

func problem() response {
	return response{
		Description: "An error, in the type that was asked for. It names the cause and the way out.",
		Content:     map[string]media{"application/problem+json": {reference("Problem")}},
	}
}

func redirects() map[string]response {
	return map[string]response{"302": {Description: "The Location header has the URL."}, "default": problem()}
}
