package openapi

import (
	"slices"

	"kpiserver/facets"
)

func inQuery(name, jsonType, description string) parameter {
	return parameter{Name: name, In: "query", Description: description, Schema: &schema{Type: jsonType}}
}

// addOtherRoutes describes the routes that do not depend on the handler table.
func (d *Document) addOtherRoutes() {
	add := func(path, id, tag, summary string, responses map[string]response, parameters ...parameter) {
		d.Paths[path] = pathItem{operation{ID: id, Tags: []string{tag}, Summary: summary, Parameters: parameters, Responses: responses}}
	}
	in := func(t facets.Type, jsonSchema string) map[string]response {
		format, _ := facets.Standard().Format(t)
		return answers("The reply.", jsonSchema, format)
	}
	text := answers("Plain text.", "", facets.Format{ContentType: "text/plain", Compress: true})
	page := inQuery("page", "integer", "The page, from 1.")

	for _, t := range []facets.Type{facets.JSON, facets.CSV, facets.XML, facets.HTML} {
		add("/kpi."+string(t), "catalog_"+string(t), "catalogue", "The metrics with their settings", in(t, "Catalog"))
	}
	add("/kpi.xsd", "xml_schema", "catalogue", "The schema of XML replies", in(facets.XML, ""))
	for _, t := range []facets.Type{facets.JSON, facets.HTML} {
		responses := in(t, "Menu")
		responses["202"] = response{Description: "A table is still being read. Ask again after a second.", Content: problem().Content}
		add("/menu."+string(t), "menu_"+string(t), "site", "A node's children, or the hits of a search", responses,
			inQuery("node", "string", "The id of a node. Left out: the top."),
			inQuery("q", "string", "Words to search for below the node."),
			inQuery("metric", "string", "The metric in which to show the groups and entities that a search finds."),
			inQuery("view", "string", "A view's URL. The links of a classification's groups then filter that view. With no node, the items are the metrics that can be added to it."),
			inQuery("titles", "string", "1 gives labels as pages show them, such as Net generation for net_generation."),
			inQuery("show", "string", "The id of a child that the first page must have."), page)
	}
	add("/", "home", "site", "A card for each metric, those off target first", in(facets.HTML, ""),
		inQuery("category", "string", "Keep the metrics in this category."), page)
	metric := inQuery("metric", "string", "A metric's key.")
	metric.Required = true
	add("/open", "open", "site", "Redirects to the view that suits a metric", redirects(), metric,
		inQuery("view", "string", "A view's URL, to which the metric is added."))
	add("/openapi.json", "openapi", "site", "This document", in(facets.JSON, ""))
	add("/static/{file}", "static", "site", "A style sheet, script or icon of the pages",
		answers("The file.", "", facets.Format{ContentType: "*/*"}), inPath[string]("file", "Its name, with its hash."))
	add("/favicon.ico", "favicon", "site", "Redirects to the icon", redirects())

	add("/-/healthy", "healthy", "operations", "Whether the server runs", text)
	add("/-/ready", "ready", "operations", "Whether the server can answer", text)
	add("/-/metrics", "metrics", "operations", "The server's own figures, for Prometheus", text)
	report := []parameter{inQuery("sort", "string", "What counts as worst."), inQuery("limit", "integer", "The rows of each table.")}
	const usage = "The costliest requests and queries, for admins"
	add("/-/usage", "usage", "operations", usage, in(facets.HTML, ""), report...)
	add("/-/usage.{type}", "usage_as", "operations", usage,
		answers("The report.", "", slices.DeleteFunc(facets.Standard().Formats, func(f facets.Format) bool {
			return f.Type != facets.HTML && f.Type != facets.CSV && f.Type != facets.JSON
		})...), append(report, inPath("type", "", facets.HTML, facets.CSV, facets.JSON))...)
}
