package views

import (
	"archive/zip"
	"bytes"
	"path"

	"github.com/xuri/excelize/v2"
)

// The text box that says what a sheet's numbers are, in pixels.
const (
	boxWidth      = 560
	boxLineHeight = 19
	boxLineBytes  = 76 // fit a line even if the letters are wide; those of CJK take three
)

// addFactsBox puts a text box at the right of a table, where people see it and programs that read cells do not.
// The first fact is its title.
func addFactsBox(book *excelize.File, sheet string, columns int, facts [][]string) error {
	const boxColumns = 12
	cell, err := excelize.CoordinatesToCellName(min(columns+2, excelize.MaxColumns-boxColumns), 2)
	if err != nil {
		return err
	}
	family, err := book.GetDefaultFont()
	if err != nil {
		return err
	}
	var paragraphs []excelize.RichTextRun
	lines := 2 // for the margins and the title's larger type
	for i, fact := range facts {
		if fact[1] == "" {
			continue
		}
		name, text := fact[0], fact[0]+": "+fact[1]
		font := excelize.Font{Family: family, Size: 10, Color: "3D444F"}
		if i == 0 {
			text, font.Size, font.Bold = fact[1], 12, true
		} else if name == "Warning" {
			font.Color, font.Bold = "C00000", true
		}
		paragraphs = append(paragraphs, excelize.RichTextRun{Text: text, Font: &font})
		lines += 1 + len(text)/boxLineBytes
	}
	solid := func(color string) excelize.Fill {
		return excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{color}}
	}
	return book.AddShape(sheet, &excelize.Shape{
		Cell: cell, Type: "rect", Width: boxWidth, Height: uint(lines * boxLineHeight), Paragraph: paragraphs,
		Fill: solid("F4F5F7"), Line: excelize.LineOptions{Fill: solid("C2C7CF"), Width: 0.75},
		Format: excelize.GraphicOptions{Name: aboutSheet, Positioning: "absolute"}, // so that no filter squeezes it
	})
}

func isDrawing(part *zip.File) bool { return path.Dir(part.Name) == "xl/drawings" }

// copyWithWrapping lets the text box of a drawing wrap its lines, for which Excelize has no option.
func copyWithWrapping(archive *zip.Writer, drawing *zip.File) error {
	content, err := readPart(drawing)
	if err != nil {
		return err
	}
	w, err := archive.Create(drawing.Name)
	if err != nil {
		return err
	}
	_, err = w.Write(bytes.Replace(content, []byte(`wrap="none"`), []byte(`wrap="square"`), 1))
	return err
}
