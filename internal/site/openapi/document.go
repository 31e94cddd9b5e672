// Package openapi describes the server in OpenAPI 3.0, from the declarations
// of the parameters and from the handler table.
package openapi

import (
	_ "embed" // for the schemas
	"encoding/json"
)

// Document is as much of OpenAPI as the server needs.
type Document struct {
	OpenAPI    string              `json:"openapi"`
	Info       info                `json:"info"`
	Servers    []server            `json:"servers"`
	Paths      map[string]pathItem `json:"paths"`
	Components components          `json:"components"`
}

type info struct {
	Title       string `json:"title"`
	Version     string `json:"version"`
	Description string `json:"description"`
}

type server struct {
	URL string `json:"url"`
}

type components struct {
	Parameters map[string]parameter `json:"parameters"`
	Schemas    json.RawMessage      `json:"schemas"`
}

// schemas describe the JSON replies. A test holds real replies against them.
//
//go:embed schemas.json
var schemas string

type pathItem struct {
	Get operation `json:"get"`
}

type operation struct {
	ID          string              `json:"operationId"`
	Tags        []string            `json:"tags"`
	Summary     string              `json:"summary"`
	Description string              `json:"description,omitempty"`
	Parameters  []parameter         `json:"parameters,omitempty"`
	Responses   map[string]response `json:"responses"`
}

type parameter struct {
	Ref         string  `json:"$ref,omitempty"`
	Name        string  `json:"name,omitempty"`
	In          string  `json:"in,omitempty"`
	Description string  `json:"description,omitempty"`
	Required    bool    `json:"required,omitempty"`
	Schema      *schema `json:"schema,omitempty"`
}

type schema struct {
	Ref     string          `json:"$ref,omitempty"`
	Type    string          `json:"type,omitempty"`
	Format  string          `json:"format,omitempty"`
	Enum    []string        `json:"enum,omitempty"`
	Minimum *float64        `json:"minimum,omitempty"`
	Maximum *float64        `json:"maximum,omitempty"`
	Items   *schema         `json:"items,omitempty"`
	Example json.RawMessage `json:"example,omitempty"`
}

type response struct {
	Description string           `json:"description"`
	Content     map[string]media `json:"content,omitempty"`
}

type media struct {
	Schema schema `json:"schema"`
}
