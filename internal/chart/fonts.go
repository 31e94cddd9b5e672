package chart

import (
	"log/slog"
	"sync"

	"kpiserver/internal/chart/raster"
	"kpiserver/internal/chart/typeface"
)

// Fonts is the type that pictures are set in, with the memory that drawing
// reuses. A program needs one. It is safe for concurrent use.
type Fonts struct {
	set    *typeface.Set
	studio *raster.Studio
	paths  sync.Pool // of *vg.Path
}

// LoadFonts returns the embedded font. A character that it lacks comes from the
// first of extraFiles that has it, else from an installed font, else is logged once.
func LoadFonts(extraFiles []string, log *slog.Logger) (*Fonts, error) {
	set, err := typeface.Load(extraFiles, typeface.SystemFolders(), log)
	if err != nil {
		return nil, err
	}
	return &Fonts{set: set, studio: raster.NewStudio(set)}, nil
}
