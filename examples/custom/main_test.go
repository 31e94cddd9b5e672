package main

import (
	"go/build"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func TestOwnSourceAndView(t *testing.T) {
	data, err := openData(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer data.Close()
	server, err := newServer(data)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		path   string
		status int
		want   string
	}{
		{"/kpi/daylight/max/table.md?every=year&from=2025&to=2025&title=a|b", 200,
			"# a\\|b\n\n| Date | Hobart | Quito | Tromsø |\n|---|--:|--:|--:|\n| 2025-01-01 | 15.2 | 12.0 | 24.0 |\n"},
		{"/kpi/daylight/count/line/groups.csv?every=year&from=2024&to=2024", 200, "time,North,South\r\n2024-01-01,366,732\r\n"},
		{"/kpi/daylight.png", 200, "\x89PNG"},
		{"/kpi/daylight/max.json", 200, `"md":"/kpi/daylight/max/line/entities.md"`},
		{"/kpi/daylight/max.md?layout=long", 400, "wide layout only"},
		{"/-/ready", 200, "ready"},
	} {
		reply := httptest.NewRecorder()
		server.ServeHTTP(reply, httptest.NewRequest(http.MethodGet, "http://localhost"+c.path, nil))
		if reply.Code != c.status || !strings.Contains(reply.Body.String(), c.want) {
			t.Errorf("%s gives %d %.300q, want %d with %q", c.path, reply.Code, reply.Body, c.status, c.want)
		}
	}
}

func TestNeedsNoInternalPackage(t *testing.T) {
	program, err := build.ImportDir(".", 0)
	if err != nil {
		t.Fatal(err)
	}
	if imports := strings.Join(program.Imports, " "); strings.Contains(imports, "internal") {
		t.Errorf("another module could not import all of: %s", imports)
	}
}
