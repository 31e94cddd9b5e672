package main

import (
	"fmt"
	"log"
	"strings"
	"time"

	"kpiserver/bench/internal/rig"
)

// line is one row of the report. Without a target it only informs.
type line struct {
	work, figure, peer, ratio, target string
	holds                             bool
}

func (l line) markdown() string {
	verdict := ""
	switch {
	case l.target == "":
	case l.holds:
		verdict = "yes"
	default:
		verdict = "**no**"
	}
	return "| " + strings.Join([]string{l.work, l.figure, l.peer, l.ratio, l.target, verdict}, " | ") + " |\n"
}

type report struct{ lines []line }

func (r *report) markdown() string {
	var text strings.Builder
	text.WriteString("| Work | kpiserver | Peer | Ratio | Must hold | Holds |\n|---|--:|--:|--:|---|---|\n")
	for _, l := range r.lines {
		text.WriteString(l.markdown())
	}
	return text.String()
}

// add also logs the line, as a whole run takes long.
func (r *report) add(l line) {
	log.Print(l.markdown())
	r.lines = append(r.lines, l)
}

func (r *report) timeUnder(work string, took, limit time.Duration) {
	r.add(line{work: work, figure: duration(took), target: "under " + duration(limit), holds: took < limit})
}

func (r *report) fasterThanPeer(work string, took, peer time.Duration, least float64) {
	speedup := peer.Seconds() / took.Seconds()
	r.add(line{
		work: work, figure: duration(took), peer: duration(peer), ratio: fmt.Sprintf("%.1f × faster", speedup),
		target: fmt.Sprintf("at least %g × faster", least), holds: speedup >= least,
	})
}

func (r *report) nearPeer(work string, took, peer time.Duration, most float64) {
	ratio := took.Seconds() / peer.Seconds()
	r.add(line{
		work: work, figure: duration(took), peer: duration(peer), ratio: fmt.Sprintf("%.2f × the time", ratio),
		target: fmt.Sprintf("at most %g × the time", most), holds: ratio <= most,
	})
}

// fewRows holds the rows that some work read against all of a table's.
func (r *report) fewRows(work string, read float64, all int) {
	const most = 2
	percent := 100 * read / float64(all)
	r.add(line{work: work, figure: fmt.Sprintf("%.2f%%", percent), target: fmt.Sprintf("under %d%%", most), holds: percent < most})
}

// peakMemory reports the most that a server with the default cache_size has held.
func (r *report) peakMemory(work string, server *rig.Server) error {
	const cacheSize, allowance = 256, 200 // MB
	_, peak, err := server.Resident()
	if err != nil {
		return err
	}
	megabytes := float64(peak) / 1e6
	r.add(line{
		work: work, figure: fmt.Sprintf("%.0f MB", megabytes),
		target: fmt.Sprintf("under %d MB", cacheSize+allowance), holds: megabytes < cacheSize+allowance,
	})
	return nil
}

func duration(d time.Duration) string {
	if d >= time.Second {
		return fmt.Sprintf("%.3g s", d.Seconds())
	}
	return rig.Millis(d)
}
