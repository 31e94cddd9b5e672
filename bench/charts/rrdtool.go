package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"kpiserver/kpi"
)

// rrdtool is one process in pipe mode, so that no chart pays for its start.
type rrdtool struct {
	command *exec.Cmd
	input   io.WriteCloser
	output  *bufio.Scanner
}

func startRRDtool(ctx context.Context, folder string) (*rrdtool, error) {
	command := exec.CommandContext(ctx, "rrdtool", "-")
	command.Dir, command.Env = folder, append(os.Environ(), "TZ=UTC")
	input, inputErr := command.StdinPipe()
	output, outputErr := command.StdoutPipe()
	if err := errors.Join(inputErr, outputErr); err != nil {
		return nil, err
	}
	return &rrdtool{command: command, input: input, output: bufio.NewScanner(output)}, command.Start()
}

func (r *rrdtool) stop() error { return errors.Join(r.input.Close(), r.command.Wait()) }

func (r *rrdtool) do(line string) error {
	if _, err := io.WriteString(r.input, line+"\n"); err != nil {
		return err
	}
	for r.output.Scan() {
		if answer := r.output.Text(); strings.HasPrefix(answer, "ERROR") {
			return errors.New("rrdtool: " + answer)
		} else if strings.HasPrefix(answer, "OK") {
			return nil
		}
	}
	return errors.Join(errors.New("rrdtool ended"), r.output.Err())
}

func seconds(t kpi.Time) int64 { return int64(t / kpi.OneSecond) }

// create makes one archive that holds every point, as kpiserver's database does.
func (r *rrdtool) create(s shape) error {
	line := fmt.Sprintf("create %s.rrd --start %d --step %d", s.key(), seconds(s.time(-1)), seconds(s.step))
	for series := range s.series {
		line += fmt.Sprintf(" DS:host%d:GAUGE:%d:U:U", series, 2*seconds(s.step))
	}
	err := r.do(fmt.Sprintf("%s RRA:AVERAGE:0.5:1:%d", line, s.points))
	const pointsPerLine = 100
	values := s.values()
	for first := 0; first < s.points && err == nil; first += pointsPerLine {
		update := []byte("update " + s.key() + ".rrd")
		for i := first; i < min(first+pointsPerLine, s.points); i++ {
			update = fmt.Append(update, " ", seconds(s.time(i)))
			for series := range values {
				update = fmt.Append(update, ":", values[series][i])
			}
		}
		err = r.do(string(update))
	}
	return err
}

// graph draws an 800 × 450 PNG with a title and a legend.
func (r *rrdtool) graph(s shape, title string) (took time.Duration, size int64, err error) {
	line := fmt.Sprintf("graph chart.png --full-size-mode --width 800 --height 450 --title %s --vertical-label ms --start %d --end %d",
		title, seconds(s.time(-1)), seconds(s.time(s.points-1)))
	for series, colour := range []string{"1f65b7", "dda21b", "0a9678", "c86bab", "8a1f4a"}[:s.series] {
		line += fmt.Sprintf(" DEF:v%d=%s.rrd:host%[1]d:AVERAGE LINE1.5:v%[1]d#%[3]s:host%[1]d", series, s.key(), colour)
	}
	began := time.Now()
	if err := r.do(line); err != nil {
		return 0, 0, err
	}
	took = time.Since(began)
	file, err := os.Stat(filepath.Join(r.command.Dir, "chart.png"))
	if err != nil {
		return 0, 0, err
	}
	return took, file.Size(), nil
}
