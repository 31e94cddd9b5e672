package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"kpiserver/facets"
	"kpiserver/internal/app"
)

func newRender(env environment) *cobra.Command {
	var output string
	command := &cobra.Command{
		Use:   "render PATH [FILE...] -o FILE",
		Short: "Answer one URL without a server",
		Example: `  kpiserver render '/kpi/availability/average/line/groups.png?every=month' -o chart.png
  kpiserver render /board/overview.pptx sales.csv -o review.pptx
  kpiserver render /kpi/revenue.csv sales.xlsx
  kpiserver render /kpi/rain/sum/bars.pdf --db sqlite:kpi.db -o rain.pdf
  kpiserver render /kpi/rain.png --config kpiserver.yaml --capture bug -o rain.png`,
	}
	flags := addSourceFlags(command, func(f *settingFlags) {
		f.set.StringVarP(&output, "output", "o", "-", "the `FILE` to write; - is standard output")
		f.addCapture()
	})
	command.RunE = func(command *cobra.Command, args []string) (err error) {
		if len(args) == 0 {
			return usagef("give the path to answer, such as /kpi/availability.png")
		}
		request, err := requestFor(command.Context(), args[0], output)
		if err != nil {
			return err
		}
		options, err := flags.appOptions(command, args[1:], env)
		if err != nil {
			return err
		}
		opened, err := app.Open(command.Context(), options)
		if err != nil {
			return err
		}
		defer func() { err = errors.Join(err, opened.Close()) }()
		if output == "-" {
			return opened.Server.Render(env.stdout, request)
		}
		return writeWhole(output, func(w io.Writer) error { return opened.Server.Render(w, request) })
	}
	return command
}

// requestFor takes a path or a whole URL. If that names no type, the output's suffix does.
func requestFor(ctx context.Context, target, output string) (*http.Request, error) {
	if !strings.Contains(target, "://") && !strings.HasPrefix(target, "/") {
		target = "/" + target
	}
	parsed, err := url.ParseRequestURI(target)
	if err != nil {
		return nil, usagef("%q is not a path such as /kpi/availability.png: %w", target, errors.Unwrap(err))
	}
	request := (&http.Request{Method: http.MethodGet, URL: parsed, Header: http.Header{}}).WithContext(ctx)
	if format, known := facets.Standard().Format(facets.Type(strings.TrimPrefix(filepath.Ext(output), "."))); known {
		request.Header.Set("Accept", format.ContentType)
	}
	return request, nil
}

// writeWhole leaves the file as it was unless all of it could be written.
func writeWhole(path string, write func(io.Writer) error) error {
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() { // a device, a pipe or a link must stay one
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_TRUNC, 0)
		if err != nil {
			return err
		}
		return errors.Join(write(file), file.Close())
	}
	file, err := os.OpenFile(fmt.Sprintf("%s.%d.part", path, os.Getpid()), os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	if err = errors.Join(write(file), file.Close()); err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(file.Name()))
	}
	return nil
}
