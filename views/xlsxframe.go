package views

import (
	"bytes"
	"errors"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"kpiserver/model"
)

const (
	dataSheet  = "Data"
	aboutSheet = "About"
)

// buildFrame returns a workbook that lacks only the rows of its data sheet.
func buildFrame(m *model.Model, header []string, rows int) (workbook []byte, styles sheetStyles, err error) {
	book := excelize.NewFile()
	defer func() { err = errors.Join(err, book.Close()) }()
	styles, err = addStyles(book, m)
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

func addAbout(book *excelize.File, m *model.Model, rows int, styles sheetStyles) error {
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
