package sitetest

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"kpiserver/internal/app"
	"kpiserver/internal/test/servertest"
)

const (
	picturesLoaded = "[...document.querySelectorAll('.tile img')].filter((image) => image.complete && image.naturalWidth).length"
	trayNames      = "[...document.querySelectorAll('.tray ol input')].map((field) => field.value || field.placeholder)"
	trayStatus     = "document.querySelector('.tray [role=status]').textContent"
	monthlyParts   = "/kpi/parts/sum/bars/all.html?every=month"
)

func labelled(label string) string {
	return fmt.Sprintf("document.querySelector('[aria-label=%q]')", label)
}

// fill pastes a text into a field.
func (b tab) fill(element, text string) {
	b.t.Helper()
	quoted, err := json.Marshal(text)
	if err != nil {
		b.t.Fatal(err)
	}
	evaluate[bool](b, fmt.Sprintf("Object.assign(%s, {value: %s}).dispatchEvent(new Event('input'))", element, quoted))
}

func (b tab) addToBoard(path string) {
	b.t.Helper()
	b.open(path)
	b.click(find("a", "Add to board"))
}

func TestBoardsInABrowser(t *testing.T) {
	t.Parallel()
	chromium, server := startBrowser(t), startBoards(t, plantBoards)
	t.Run("the grid follows the window", func(t *testing.T) { walkBoardWidths(newTab(chromium, t, server.URL)) })
	t.Run("a search finds a board", func(t *testing.T) { walkToABoard(newTab(chromium, t, server.URL)) })
	t.Run("without JavaScript", func(t *testing.T) { walkBoardWithoutScript(newTab(chromium, t, server.URL)) })
	t.Run("storage is off", func(t *testing.T) { walkTrayWithoutStorage(newTab(chromium, t, server.URL)) })
	t.Run("charts are collected under a base URL", func(t *testing.T) {
		under := servertest.StartWith(t, plant(), func(o *app.Options) { o.Config.BaseURL = "https://intranet.example/kpis" })
		walkTray(newTab(chromium, t, under.URL), under)
	})
	t.Run("the tray keeps to the limits", func(t *testing.T) {
		limited := servertest.StartWith(t, plant(), func(o *app.Options) { o.Config.Limits.Tiles, o.Config.Limits.URLLength = 2, 1000 })
		walkTrayLimits(newTab(chromium, t, limited.URL))
	})
}

func walkBoardWidths(b tab) {
	const legible = `[...document.querySelectorAll('.tile img')].every((image) => {
		const scale = image.width / new URL(image.currentSrc).searchParams.get('width');
		return scale > 0.8 && scale < 1.35;
	})`
	const columns = "getComputedStyle(document.querySelector('.tiles')).gridTemplateColumns.split(' ').length"
	b.open(weekly)
	for _, c := range []struct{ width, columns int64 }{{390, 1}, {768, 2}, {1024, 2}, {1280, 3}, {1440, 3}, {2200, 3}} {
		b.resize(c.width, 900)
		b.await("["+columns+", "+legible+", "+picturesLoaded+", document.documentElement.scrollWidth <= innerWidth]", fmt.Sprint(c.columns, ",true,4,true"))
	}
	if _, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: "print"}); err != nil {
		b.t.Fatal(err)
	}
	b.await("[...document.querySelectorAll('nav, form, summary, .button')].filter((e) => e.checkVisibility()).length", "0")
	b.await("getComputedStyle(document.querySelector('.tile')).breakInside", "avoid")
}

func walkToABoard(b tab) {
	b.open("/kpi.html")
	b.click("document.querySelector('.search input')")
	b.press("r", "e", "v")
	b.await("document.querySelector('#tree [role=treeitem]').ariaLabel", "Weekly review, Board")
	b.press(kb.ArrowDown, kb.Enter)
	b.at(weekly)
	b.click("document.querySelector('.tile img')")
	b.at(monthlyParts + "&from=2024-01&to=2024-06")
}

func walkBoardWithoutScript(b tab) {
	if _, err := chromedp.Call(b.ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true}); err != nil {
		b.t.Fatal(err)
	}
	const alone = "/board.html?tile=/kpi/parts/sum/bars/all?every=month"
	b.addToBoard(monthlyParts)
	b.at(alone)
	b.click(find("summary", "Filter"))
	b.click(find("summary", "Hall 2"))
	b.click(find("a", "East"))
	b.at(alone + "&group=hall:East")
	b.click(find("summary", "2024"))
	b.click(find("button", "Show"))
	b.at(alone + "&group=hall:East&from=2024-01-01&to=2024-12-31")
	b.click(find("a.filter", "East"))
	b.at(alone + "&from=2024-01-01&to=2024-12-31")
	b.await(picturesLoaded, "1")
}

func walkTray(b tab, server *servertest.Server) {
	const title = `<b>"Q1": ${HOME} $${HOME} #1 \ 100% & 東京` + "\u0085\u2028\x7f!"
	b.addToBoard("/kpis" + monthlyParts + "&from=2024-03")
	b.addToBoard("/kpis/kpi/noise/max/rank/entities.html?from=2024-03&title=Loud")
	b.addToBoard("/kpis" + byHall + "&from=2024-03")
	b.click(find("a", "Add to board"))
	b.await(trayStatus, "This chart is on the board already.")
	b.await(trayNames, "Parts,Loud,Yield")
	b.click(labelled("Move Yield up"))
	b.press(kb.Enter)
	b.await(trayNames, "Yield,Parts,Loud")
	b.click(labelled("Remove Loud"))
	evaluate[bool](b, labelled("Width of Parts")+".focus(), true")
	b.press(kb.ArrowDown)
	b.fill(labelled("Title of Parts"), title)
	b.fill(labelled("Title of the board"), title)
	b.click(find("button", "Show as YAML"))
	kept := startBoards(b.t, evaluate[string](b, "document.querySelector('.tray pre').textContent"))
	b.click(find("a", "Open the board"))
	b.await("document.querySelector('h1').textContent", title)
	b.await(picturesLoaded, "2")
	b.await("[...document.querySelectorAll('.tile')].map((tile) => tile.className)", "tile span-1,tile span-2")
	b.await("new URLSearchParams(location.search).get('from')", "2024-03")
	built := tilesOf(b.t, server, evaluate[string](b, "location.pathname + location.search"))
	same(b.t, "the kept board", []string{tilesOf(b.t, kept, "/board/b-q1-home-home-1-100.html")}, strings.ReplaceAll(built, "https://intranet.example/kpis", ""))

	b.open("/kpis" + byHall)
	b.click(find("summary", "Your board: 2 tiles"))
	b.click(find("button", "Empty"))
	b.await("[document.querySelector('.tray').hidden, localStorage.length]", "true,0")
}

func walkTrayLimits(b tab) {
	b.open(byHall)
	evaluate[bool](b, `localStorage.setItem('kpiserver board ', '{"tiles": [null, {"url": 7}]}'), true`)
	b.addToBoard(byHall)
	b.addToBoard(monthlyParts)
	b.addToBoard(monthly)
	b.await(trayStatus, "A board holds 2 tiles. Remove one to add this chart.")
	b.await(trayNames, "Yield,Parts")
	b.fill(labelled("Title of the board"), strings.Repeat("東", 100))
	b.await(trayStatus, "This board is too long for a link. Remove a tile, or keep the board as YAML.")
	b.await(find("a", "Open the board")+".href", "")
	b.fill(labelled("Title of the board"), strings.Repeat("東", 90))
	b.click(find("a", "Open the board"))
	b.await(picturesLoaded, "2")
}

func walkTrayWithoutStorage(b tab) {
	const refuse = "Object.defineProperty(window, 'localStorage', {get() { throw new DOMException('off', 'SecurityError'); }})"
	if _, err := chromedp.Call(b.ctx, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: refuse}); err != nil {
		b.t.Fatal(err)
	}
	b.addToBoard(monthlyParts)
	b.await(trayStatus+".startsWith('This browser does not let')", "true")
	b.click(find("a", "Open the board"))
	b.at("/board.html?tile=/kpi/parts/sum/bars/all?every=month")
}
