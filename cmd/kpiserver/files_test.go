package main

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

func TestTheSiteOpensBesideStrayDates(t *testing.T) {
	content := "date,shop,n\n1900-01-01,a,500\n9999-12-31,b,500\n"
	for day := 1; day <= 20; day++ {
		content += fmt.Sprintf("2025-03-%02d,a,%d\n2025-03-%02[1]d,b,%[2]d\n", day, day)
	}
	get := newShell(t, map[string]string{"f.csv": content}).serve("serve f.csv")
	for path, want := range map[string]string{
		"":                                 "/kpi/n/rollup/line/entities.html?from=2025-03-01&amp;to=2025-03-20",
		"?page=1":                          "20 Mar 2025",
		"open?metric=n":                    "/kpi/n/rollup/line/entities.csv?from=2025-03-01&amp;to=2025-03-20",
		"kpi/n/sum/line/all.csv?every=all": "1420",
	} {
		if got := get("/" + path); !strings.Contains(got, want) {
			t.Errorf("/%s lacks %q:\n%s", path, want, got)
		}
	}
}

func TestAServedJSONFileIsReadAgain(t *testing.T) {
	const first = `{"date":"2025-03-01","n":3}` + "\n"
	sh := newShell(t, map[string]string{"f.jsonl": first})
	get := sh.serve("serve f.jsonl --refresh 50ms")
	sh.write("f.jsonl", first+`{"date":"2025-03-02","n":47}`)
	for start := time.Now(); !strings.Contains(get("/kpi/n.csv"), ",47"); time.Sleep(20 * time.Millisecond) {
		if time.Since(start) > 30*time.Second {
			t.Fatalf("got %s", get("/kpi/n.csv"))
		}
	}
}
