// Custom is a program that mounts kpiserver's handler with a source and a view
// of its own. It serves the hours of daylight in three cities, also as Markdown:
//
//	go run ./examples/custom
//	curl 'http://127.0.0.1:8080/kpi/daylight/average/table.md?every=month&from=2025&to=2025'
package main

import (
	"context"
	"flag"
	"log"
	"net/http"
	"time"

	"kpiserver"
	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/handlers"
)

// markdownRow is appended to the built-in handler table.
const markdownRow = `
  - type: md
    subject: [rollup, average, min, max]
    style: [line, table]
    grouping: [entities, groups, all]
    command: rollup
    presentations: [titles, table]
    view: markdown
`

func newServer(data *dao.DAO) (http.Handler, error) {
	return handlers.New(handlers.Options{
		DAO:   data,
		Table: kpiserver.HandlerTable() + markdownRow,
		Extend: func(r *handlers.Registry) {
			r.Vocabulary.Formats = append(r.Vocabulary.Formats, facets.Format{Type: markdown, ContentType: "text/markdown; charset=utf-8", Compress: true})
			r.Views["markdown"] = markdownView{}
		},
		CacheBytes: 8 << 20,
		LocalOnly:  true,
	})
}

func openData(ctx context.Context) (*dao.DAO, error) {
	return dao.New(ctx, dao.Options{Sources: []dao.NamedSource{{Name: "sun", Source: newDaylight()}}, CacheBytes: 32 << 20})
}

func run(port string) error {
	data, err := openData(context.Background())
	if err != nil {
		return err
	}
	defer data.Close()
	handler, err := newServer(data)
	if err != nil {
		return err
	}
	server := &http.Server{Addr: "127.0.0.1:" + port, Handler: handler, ReadHeaderTimeout: 10 * time.Second, ConnContext: handlers.ConnContext}
	log.Printf("Serving at http://%s/", server.Addr)
	return server.ListenAndServe()
}

func main() {
	port := flag.String("port", "8080", "the port to listen on")
	flag.Parse()
	log.Fatal(run(*port))
}
