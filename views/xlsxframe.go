package views

import (
	"archive/zip"
	"errors"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"kpiserver/model"
)

const (
	firstSheet = "Sheet1" // as a new workbook has it
	dataSheet  = "Data"
	aboutSheet = "About"
)

// buildFrame returns the parts of a workbook that lacks only the rows of its data sheet.
func buildFrame(table sheetTable) (parts []*zip.File, styles sheetStyles, err error) {
	book := excelize.NewFile()
	defer func() { err = errors.Join(err, book.Close()) }()
	styles, err = addStyles(book, table.model)
	if err != nil {
		return nil, styles, err
	}
	err = errors.Join(
		book.SetSheetName(firstSheet, dataSheet),
		table.layOut(book, dataSheet),
		addAbout(book, table.facts(), styles),
		setTitle(book, table.model.Titles.Title),
	)
	if err != nil {
		return nil, styles, err
	}
	parts, err = partsOf(book)
	return parts, styles, err
}

func setTitle(book *excelize.File, title string) error {
	return book.SetDocProps(&excelize.DocProperties{Title: title, Creator: "kpiserver"})
}

func (t sheetTable) layOut(book *excelize.File, sheet string) error {
	last, err := excelize.ColumnNumberToName(len(t.header))
	if err != nil {
		return err
	}
	longest := 0
	for _, heading := range t.header {
		longest = max(longest, utf8.RuneCountInString(heading))
	}
	return errors.Join(
		book.SetColWidth(sheet, "A", last, float64(min(max(longest+3, 14), 32))),
		book.SetColWidth(sheet, "A", "A", 20),
		book.SetPanes(sheet, &excelize.Panes{Freeze: true, XSplit: 1, YSplit: 1, TopLeftCell: "B2", ActivePane: "bottomRight"}),
		book.SetSheetDimension(sheet, "A1:"+last+strconv.Itoa(t.count+1)),
	)
}

// metricFacts has a few rows for each metric.
func metricFacts(m *model.Model) (facts [][]string) {
	for _, figure := range m.AllFigures() {
		facts = append(facts, []string{"Metric", figure.Metric.Key}, []string{"Unit", figure.Measure.Unit})
		if figure.Metric.Formula != "" {
			facts = append(facts, []string{"Formula", figure.Metric.Formula})
		}
		if hasTarget(figure) {
			facts = append(facts, []string{"Target", figureTargetWords(figure)})
		}
		if figure.Metric.Source != "" {
			facts = append(facts, []string{"Source", figure.Metric.Source})
		}
	}
	return facts
}

func stepFacts(steps stepsDocument) [][]string {
	buckets := func(count int) string {
		if count == 0 {
			return ""
		}
		return strconv.Itoa(count)
	}
	facts := [][]string{
		{"Compare", steps.Compare}, {"As", steps.As}, {"Reset", steps.Reset}, {"Window", buckets(steps.Window)},
		{"Smooth", buckets(steps.Smooth)}, {"Week start", steps.WeekStart}, {"Year start", steps.YearStart},
	}
	return slices.DeleteFunc(facts, func(fact []string) bool { return fact[1] == "" })
}

// facts say what the numbers are. Each is a name and a text, and the first is the title.
func (t sheetTable) facts() [][]string {
	m := t.model
	head := describeHead(m)
	facts := slices.Concat([][]string{{"Title", head.Title}, {"Shows", head.Subtitle}}, metricFacts(m), [][]string{
		{"Source URL", m.URL().Absolute()}, {"Range", m.Titles.Period}, {"From", head.From}, {"To", head.To}, {"Zone", head.Zone},
	})
	if head.Every != nil {
		facts = append(facts, []string{"Every", *head.Every},
			[]string{"Partial", "Shaded cells in italics are of a period that the range cuts or that has not ended."})
	}
	facts = append(facts, stepFacts(head.stepsDocument)...)
	if slices.ContainsFunc(m.AllFigures(), hasTarget) {
		facts = append(facts, []string{"Off target", "Bold red cells miss their target."})
	}
	if t.count == 0 {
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
	return facts
}

func addAbout(book *excelize.File, facts [][]string, styles sheetStyles) error {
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
