package chart

import (
	"errors"
	"slices"
	"strings"
	"testing"
)

func posterSpec(tiles ...Tile) PosterSpec {
	return PosterSpec{Cover: Cover{Title: "Review", Date: "5 Jan 2026"}, Tiles: tiles, Columns: 3, Width: 1800, MostPixels: 16e6}
}

func newPoster(t *testing.T, spec PosterSpec) *Poster {
	t.Helper()
	p, err := NewPoster(spec, testFonts(t))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestPosterFillsRowsInOrder(t *testing.T) {
	p := newPoster(t, posterSpec(
		Tile{Span: 1, Numbers: 1}, Tile{Span: 1, Numbers: 1},
		Tile{Span: 2}, Tile{Span: 1, Numbers: 1, Remark: "Up"},
		Tile{Heading: "Regions"}, Tile{Span: 3, Rows: 2}, Tile{Span: 3, Rows: 15},
	))
	at := func(tile int) box { return p.cards[tile].whole }
	for claim, holds := range map[string]bool{
		"tiles stand side by side":           at(0).top == at(1).top && at(1).left > at(0).right,
		"a span that has no room goes below": at(2).top > at(0).bottom && at(2).left == at(0).left && at(2).right == at(1).right,
		"a row has one height":               at(2).top == at(3).top && at(2).bottom == at(3).bottom,
		"a remark has room":                  at(3).bottom > p.cards[3].picture.bottom,
		"a heading takes room":               at(5).top-at(2).bottom > at(2).top-at(0).bottom,
		"numbers are lower than charts":      p.Room(0).Height < p.Room(2).Height,
		"a table grows with its rows":        p.Room(5).Height < p.Room(2).Height && p.Room(2).Height < p.Room(6).Height,
		"the last tile is in the picture":    at(6).bottom < float64(p.Layout().document.Height) && at(6).right < 1800,
	} {
		if !holds {
			t.Errorf("it is not true that %s", claim)
		}
	}
}

func TestPosterHasNoEmptyOrCrampedColumn(t *testing.T) {
	if room := newPoster(t, posterSpec(Tile{Span: 1})).Room(0); room.Width < 1700 {
		t.Errorf("a lone tile is %d wide", room.Width)
	}
	narrow := posterSpec(Tile{Span: 1}, Tile{Span: 1}, Tile{Span: 3})
	narrow.Width = 600
	if p := newPoster(t, narrow); p.Room(0).Width < 550 || p.Room(2) != p.Room(0) {
		t.Errorf("the tiles of a narrow poster have %v and %v", p.Room(0), p.Room(2))
	}
}

func TestPosterKeepsWithinItsPixels(t *testing.T) {
	spec := posterSpec(slices.Repeat([]Tile{{Span: 3}}, 50)...)
	spec.MostPixels = 4e6
	size := decoded(t, written(t, newPoster(t, spec).Layout(), PNG)).Bounds().Size()
	if pixels := size.X * size.Y; pixels > 4e6 || pixels < 3.5e6 {
		t.Errorf("it has shrunk to %v", size)
	}
	spec.Scale = 1
	_, err := NewPoster(spec, testFonts(t))
	if input, ok := errors.AsType[*InputError](err); !ok || input.Parameter != "scale" || !strings.Contains(input.Message, "Try scale=0.3") {
		t.Errorf("at a scale of its own: %v", err)
	}
	spec.Scale, spec.MostPixels = 0, 1e5
	if _, err := NewPoster(spec, testFonts(t)); err == nil || !strings.Contains(err.Error(), "limits.pixels") {
		t.Errorf("too large to shrink: %v", err)
	}
}

func TestPosterKeepsEveryColorOfItsPictures(t *testing.T) {
	spec := posterSpec(slices.Repeat([]Tile{{Span: 1}}, 3)...)
	spec.Scale = 1.5
	p := newPoster(t, spec)
	for i := range spec.Tiles {
		heatmap := monthly(Heatmap, 12-i)
		heatmap.Dark = i == 1
		if i == 2 {
			heatmap = monthly(Line, 6) // whose edges blend six colours
		}
		p.Place(i, inRoom(t, heatmap, p.Room(i)))
	}
	picture := decoded(t, written(t, p.Layout(), PNG))
	shown := map[[3]uint32]bool{}
	for y := range picture.Bounds().Dy() {
		for x := range picture.Bounds().Dx() {
			r, g, b, _ := picture.At(x, y).RGBA()
			shown[[3]uint32{r, g, b}] = true
		}
	}
	if len(shown) <= 256 {
		t.Errorf("only %d colours", len(shown))
	}
	for _, s := range p.Layout().shapes {
		if r, g, b, _ := s.color.RGBA(); s.kind == rectangleShape && !shown[[3]uint32{r, g, b}] {
			t.Fatalf("the picture lacks %v", s.color)
		}
	}
}
