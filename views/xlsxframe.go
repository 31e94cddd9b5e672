package views

import (
	"bytes"
	"errors"
	"strconv"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"kpiserver/model"
)

const (
	dataSheet  = "Data"
	aboutSheet = "About"
)

// sheetStyles are the workbook's style numbers.
type sheetStyles struct {
	heading, time, partialTime, partialNumber int
}

// buildFrame returns a workbook that lacks only the rows of its data sheet.
func buildFrame(m *model.Model, header []string, rows int) (workbook []byte, styles sheetStyles, err error) {
	book := excelize.NewFile()
	defer func() { err = errors.Join(err, book.Close()) }()
	styles, err = addStyles(book, forSheets(m).form)
	if err != nil {
		return nil, styles, err
	}
	var encoded bytes.Buffer
	err = errors.Join(
		layOutData(book, header, rows),
		addAbout(book, m, rows, styles),
		book.SetDocProps(&excelize.DocProperties{Title: m.Titles.Title, Creator: "kpiserver"}),
		book.Write(&encoded),
	)
	return encoded.Bytes(), styles, err
}

func addStyles(book *excelize.File, form stampForm) (sheetStyles, error) {
	var errs []error
	add := func(style excelize.Style) int {
		id, err := book.NewStyle(&style)
		errs = append(errs, err)
		return id
	}
	timeFormat := "yyyy-mm-dd hh:mm:ss"
	if form == dateForm {
		timeFormat = "yyyy-mm-dd"
	}
	left := &excelize.Alignment{Horizontal: "left"}
	italic, amber := &excelize.Font{Italic: true}, excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"FFF2CC"}}
	styles := sheetStyles{
		heading:       add(excelize.Style{Font: &excelize.Font{Bold: true}}),
		time:          add(excelize.Style{CustomNumFmt: &timeFormat, Alignment: left}),
		partialTime:   add(excelize.Style{CustomNumFmt: &timeFormat, Alignment: left, Font: italic, Fill: amber}),
		partialNumber: add(excelize.Style{Font: italic, Fill: amber}),
	}
	return styles, errors.Join(errs...)
}

func layOutData(book *excelize.File, header []string, rows int) error {
	last, err := excelize.ColumnNumberToName(len(header))
	if err != nil {
		return err
	}
	longest := 0
	for _, heading := range header {
		longest = max(longest, utf8.RuneCountInString(heading))
	}
	return errors.Join(
		book.SetSheetName("Sheet1", dataSheet),
		book.SetColWidth(dataSheet, "A", last, float64(min(max(longest+3, 14), 32))),
		book.SetColWidth(dataSheet, "A", "A", 20),
		book.SetPanes(dataSheet, &excelize.Panes{Freeze: true, XSplit: 1, YSplit: 1, TopLeftCell: "B2", ActivePane: "bottomRight"}),
		book.SetSheetDimension(dataSheet, "A1:"+last+strconv.Itoa(rows+1)),
	)
}

func addAbout(book *excelize.File, m *model.Model, rows int, styles sheetStyles) error {
	head := describeHead(m)
	facts := [][]string{
		{"Title", head.Title}, {"Shows", head.Subtitle}, {"Metric", m.Metric.Key}, {"Unit", head.Unit},
		{"Source URL", m.URL().Absolute()}, {"Range", m.Titles.Period}, {"From", head.From}, {"To", head.To}, {"Zone", head.Zone},
	}
	if head.Every != nil {
		facts = append(facts, []string{"Every", *head.Every},
			[]string{"Partial", "Shaded cells in italics are of a period that the range cuts or that has not ended."})
	}
	if rows == 0 {
		facts = append(facts, []string{"Note", model.NoData})
	}
	if m.Titles.Note != "" {
		facts = append(facts, []string{"Note", m.Titles.Note})
	}
	if m.Titles.Warning != "" {
		facts = append(facts, []string{"Warning", m.Titles.Warning})
	}
	if m.Site.Notice != "" {
		facts = append(facts, []string{"Note", m.Site.Notice})
	}
	if m.Stale() {
		facts = append(facts, []string{"Warning", model.StaleData})
	}
	_, err := book.NewSheet(aboutSheet)
	for i := range facts {
		err = errors.Join(err, setTexts(book, aboutSheet, "A"+strconv.Itoa(i+1), facts[i]...))
	}
	return errors.Join(err,
		book.SetCellStyle(aboutSheet, "A1", "A"+strconv.Itoa(len(facts)), styles.heading),
		book.SetColWidth(aboutSheet, "A", "A", 14),
		book.SetColWidth(aboutSheet, "B", "B", 100),
	)
}
