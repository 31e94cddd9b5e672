package handlers

import (
	"encoding/json"
	"io"

	"kpiserver/internal/site/openapi"
)

func (s *Server) serveOpenAPI(x *exchange) error {
	document := openapi.Describe(x.site(), buildVersion())
	return x.respond(x.newReply(x.path), func(w io.Writer) error { return json.NewEncoder(w).Encode(document) })
}
