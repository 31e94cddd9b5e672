package acceptance

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"kpiserver/facets"
	"kpiserver/internal/test/officetest"
	"kpiserver/internal/test/servertest"
)

func TestADecksLinksOpenItsTiles(t *testing.T) {
	server := servertest.StartWith(t, scriptData(slideData))
	tiles := url.Values{"tile": {"/kpi/sales/sum/bars/all?every=quarter", "/kpi/cost/sum/heatmap/entities"}}
	path := "/board.pptx?title=Review&charts=native&now=2024-07-01T00:00:00Z&" + tiles.Encode()
	slides := officetest.Open(t, []byte(server.OK(t, path))).Slides()
	if len(slides) != 3 || slides[0].Title != "Review" || slides[0].Texts["Date"] != "1 Jul 2024" || slides[1].Chart == nil || slides[2].Picture == nil {
		t.Fatalf("there are %d slides, and the first says %q", len(slides), slides[0].Texts)
	}
	for _, slide := range slides[1:] {
		page, isOwn := strings.CutPrefix(slide.Link, server.URL)
		if !isOwn || !strings.Contains(server.OK(t, page), "<title>"+slide.Title) {
			t.Errorf("%s does not open the page of %s", slide.Link, slide.Title)
		}
	}

	failed := server.Get(t, path+"&tile=/kpi/none")
	slide := onlySlide(t, failed.Body)
	if failed.Status != http.StatusBadRequest || !strings.Contains(slide.Texts["Subtitle"], "/kpi/none") {
		t.Errorf("a wrong tile gives %d and %q", failed.Status, slide.Texts)
	}
}

func TestEveryPictureCanBeASlide(t *testing.T) {
	server := servertest.StartWith(t, scriptData(slideData))
	for _, style := range facets.Standard().Styles {
		for _, subject := range []facets.Subject{facets.Values, facets.Sum} {
			path := "/kpi/sales/" + string(subject) + "/" + string(style) + "/entities"
			if picture, slide := server.Get(t, path+".png").Status, server.Get(t, path+".pptx").Status; picture != slide {
				t.Errorf("%s gives %d as a picture, and %d as a slide", path, picture, slide)
			}
		}
	}
}
