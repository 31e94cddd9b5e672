package model

// Trace says how a reply was made, up to the moment at which it is read. It is
// for admins only. Times are in milliseconds.
type Trace struct {
	Key      string        `json:"key"`
	User     string        `json:"user,omitempty"`
	Handler  *TraceHandler `json:"handler,omitempty"` // nil for a route outside the handler table
	Time     float64       `json:"time_ms"`
	Database float64       `json:"database_ms"` // the sum over all calls
	Rows     int64         `json:"rows"`
	Calls    int64         `json:"calls"`
	Caches   []TraceCache  `json:"caches"`
	Queries  []TraceQuery  `json:"queries"`         // the first calls, in the order in which they ended
	Error    string        `json:"error,omitempty"` // the cause of a failure, which users are not shown
}

// TraceHandler is a row of the handler table.
type TraceHandler struct {
	Line          int      `json:"line"`
	Facets        string   `json:"facets"`
	Command       string   `json:"command"`
	Presentations []string `json:"presentations"`
	View          string   `json:"view"`
}

// TraceCache counts the lookups in one tier.
type TraceCache struct {
	Tier   string `json:"tier"`
	Hits   int64  `json:"hits"`
	Misses int64  `json:"misses"`
}

// TraceQuery is one call to a source.
type TraceQuery struct {
	Source     string   `json:"source"`
	Name       string   `json:"name"`
	SQL        string   `json:"sql,omitempty"`
	Parameters []string `json:"parameters,omitempty"`
	Rows       int64    `json:"rows"`
	Time       float64  `json:"time_ms"` // includes Wait
	Wait       float64  `json:"wait_ms"` // for a connection
	Error      string   `json:"error,omitempty"`
}
