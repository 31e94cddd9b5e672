package sitetest

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"kpiserver/internal/test/servertest"
)

const (
	byHall  = "/kpi/yield/rollup/line/groups.html?by=hall"
	monthly = "/kpi/yield/rollup/line/groups.html?every=month&by=hall"
	inJune  = "group=hall:East&from=2024-06-01&to=2024-06-30"
	ranked  = "/kpi/yield/rollup/rank/entities.html?" + inJune + "&sort=value"
	tooltip = "document.querySelector('.tip:not([hidden])')?.innerText.replaceAll('\\n', ' | ')"
	focused = "document.activeElement.ariaLabel"
)

func TestInABrowser(t *testing.T) {
	t.Parallel()
	chromium, data := startBrowser(t), plant()
	data.Measurements = append(data.Measurements, fleet(230).Measurements...)
	server := servertest.StartWith(t, data)
	for _, c := range []struct {
		name string
		walk func(tab)
	}{
		{"from home to a CSV of raw values", walkToCSV},
		{"the map follows the window", walkResizing},
		{"a crowded map still tells each value", walkCrowdedMap},
		{"a first tap reads and a second follows", walkByTouch},
		{"dragging zooms", walkDragging},
		{"the tree and the chart by keyboard", walkByKeyboard},
		{"a long level of the tree", walkLongLevel},
		{"links are copied", walkCopying},
		{"dark mode", walkInTheDark},
		{"without JavaScript", walkWithoutScript},
	} {
		t.Run(c.name, func(t *testing.T) { c.walk(newTab(chromium, t, server.URL)) })
	}
}

func walkToCSV(b tab) {
	b.open("/")
	b.click(find("#tree a", "Yield"))
	b.at(byHall)
	b.click(find("summary", "Per Week"))
	b.click(find("a", "Month"))
	b.at(monthly)
	b.hover(b.mark("East · Jun 2024"))
	b.await(tooltip, "East | Jun 2024 | 97.23%")
	b.clickMark("East · Jun 2024")
	b.at(ranked)
	b.await("document.querySelector('#tree [aria-current]').ariaLabel", "East")
	b.clickMark("Line 3")
	b.at("/kpi/yield/rollup/line/entities.html?entity=l3&" + inJune)
	b.clickMark("Line 3 · 10 Jun")
	const raw = "/kpi/yield/values/line/entities.html?entity=l3&group=hall:East&from=2024-06-10&to=2024-06-10"
	b.at(raw)
	b.await("document.querySelector('#tree [aria-current]').ariaLabel", "Line 3")

	folder := b.t.TempDir()
	if _, err := chromedp.CallBrowser(b.ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: folder}); err != nil {
		b.t.Fatal(err)
	}
	b.click(find("a", "CSV"))
	const want = "time,Line 3\r\n2024-06-10 00:00:00,40\r\n2024-06-10 06:00:00,41\r\n2024-06-10 12:00:00,42\r\n2024-06-10 18:00:00,43\r\n"
	for deadline := time.Now().Add(20 * time.Second); ; time.Sleep(20 * time.Millisecond) {
		saved, err := os.ReadFile(filepath.Join(folder, "yield-values.csv"))
		if strings.HasSuffix(string(saved), want) {
			break
		} else if time.Now().After(deadline) {
			b.t.Fatalf("saved %q: %v", saved, err)
		}
	}
	evaluate[bool](b, "history.go(-2), true")
	b.at(ranked)
}

// walkResizing finds the low point by its ink, so that the map cannot vouch for itself.
func walkResizing(b tab) {
	const view = "/kpi/yield/min/line/all.html?every=month&to=2024-11&target=..100"
	const areaAtLowestInk = `((image) => {
		const canvas = Object.assign(document.createElement('canvas'), {width: image.width, height: image.height});
		const pen = canvas.getContext('2d');
		pen.drawImage(image, 0, 0, image.width, image.height);
		const pixels = pen.getImageData(0, 0, image.width, image.height).data;
		let i = pixels.length - 4;
		while (i > 0 && Math.max(...pixels.slice(i, i + 3)) - Math.min(...pixels.slice(i, i + 3)) < 90) i -= 4;
		const {x, y} = image.getBoundingClientRect();
		return document.elementFromPoint(x + i/4 % image.width - 1, y + i/4/image.width - 2).alt;
	})(document.querySelector('.chart img'))`
	b.open(view)
	for _, width := range []int64{1400, 950, 640, 390, 1900} {
		b.resize(width, 1200)
		b.await("document.querySelector('.chart img').currentSrc.includes('width=380')", fmt.Sprint(width == 390))
		b.await(areaAtLowestInk, "All · Jun 2024 · 40%")
		b.await("document.documentElement.scrollWidth <= innerWidth", "true")
	}
	b.resize(390, 1200)
	b.await("document.querySelector('map')?.dataset.width", "380")
	b.clickMark("All · Jun 2024")
	b.at("/kpi/yield/min/rank/entities.html?from=2024-06-01&to=2024-06-30&target=..100")
	b.click(find(".masthead a", "Browse"))
	b.await("tree.checkVisibility()", "true")
}

func walkCrowdedMap(b tab) {
	b.open("/kpi/yield/rollup/heatmap/entities.html?every=day&from=2024-04&to=2024-06")
	b.await("document.querySelector('area').dataset.parts.includes(';')", "true")
	xy := evaluate[[2]float64](b, `((image, map) => {
		const part = [...map.areas].flatMap((a) => a.dataset.parts?.split(';') ?? []).find((part) => part.endsWith('|41.5'));
		const [l, t, r, b] = part.split('|')[0].split(',').map((edge) => edge * image.width / map.dataset.width);
		return [image.x + (l + r)/2, image.y + (t + b)/2];
	})(document.querySelector('.chart img'), document.querySelector('map'))`)
	b.hover(xy[0], xy[1])
	b.await(tooltip, "Line 3 | 10 Jun 2024 | 41.5%")
	b.do(chromedp.MouseClickXY(xy[0], xy[1]))
	b.at("/kpi/yield/values/line/entities.html?entity=l3&from=2024-06-10&to=2024-06-10")
}

func walkByTouch(b tab) {
	b.do(chromedp.EmulateViewport(390, 1000, chromedp.EmulateTouch))
	b.open(monthly)
	b.do(chromedp.TapXY(b.mark("East · Jun 2024")))
	b.await(tooltip, "East | Jun 2024 | 97.23%")
	b.at(monthly)
	b.do(chromedp.TapXY(b.mark("East · Jun 2024")))
	b.at(ranked)
}

func walkDragging(b tab) {
	const daily = "/kpi/parts/sum/bars/all.html?from=2024-06&to=2024-06"
	b.open(daily)
	from, y := b.mark("All · 5 Jun")
	to, _ := b.mark("All · 12 Jun")
	b.drag(to, from, y)
	b.at("/kpi/parts/sum/bars/all.html?from=2024-06-05&to=2024-06-12")
	evaluate[bool](b, "history.back(), true")
	b.at(daily)

	b.open("/kpi/yield/max/bars/all.html?every=6h&from=2024-06-10&to=2024-06-11&tz=Asia/Tokyo")
	from, y = b.mark("All · 10 Jun 2024 06:00")
	to, _ = b.mark("All · 11 Jun 2024 06:00")
	b.drag(from+5, to-5, y)
	b.at("/kpi/yield/max/bars/all.html?tz=Asia/Tokyo&from=2024-06-10T00:00Z&to=2024-06-11T00:00Z")
}

func walkByKeyboard(b tab) {
	b.open(monthly)
	b.click("document.querySelector('.search input')")
	b.press(kb.Tab)
	b.await(focused, "By hall")
	b.press(kb.ArrowDown, kb.ArrowRight)
	b.await("document.activeElement.querySelectorAll('[role=treeitem]').length", "7")
	b.press(kb.ArrowRight, " ", kb.ArrowDown, kb.ArrowDown, " ")
	b.await(focused+" + document.activeElement.ariaChecked", "Line 3true")
	b.press(kb.ArrowLeft, kb.ArrowLeft, kb.ArrowDown)
	b.await(focused, "West")
	b.press(kb.Home, "v")
	b.await(focused, "Volume")
	b.press(kb.Tab, kb.Enter)
	b.at("/kpi/yield/rollup/line/entities.html?entity=l1&entity=l3")

	b.click("document.querySelector('.search input')")
	b.press("e", "a", "s", "t")
	b.await("document.querySelector('#tree [role=treeitem]').ariaLabel", "East, Hall · Yield")
	b.press(kb.ArrowDown, kb.Enter)
	b.at("/kpi/yield/rollup/line/entities.html?group=hall:East")

	b.open(monthly)
	evaluate[bool](b, "document.querySelector('area').focus(), true")
	b.press(kb.ArrowDown, kb.ArrowRight)
	b.await(tooltip, "West | Feb 2024 | 98.38%")
	b.press(kb.ArrowUp, kb.ArrowRight, kb.ArrowRight, kb.ArrowRight, kb.ArrowRight, kb.Enter)
	b.at(ranked)
}

func walkLongLevel(b tab) {
	const entities = "document.querySelectorAll('#tree [data-kind=entity]').length"
	b.open("/kpi/load/values/line/entities.html?entity=host-000222")
	b.await("document.querySelector('#tree [aria-current]').ariaLabel", "host-000222")
	b.click(find("#tree span.label", "Show more"))
	b.await(entities, "201")
	b.click(find("#tree span.label", "Show more"))
	b.await(entities, "230")
}

func walkCopying(b tab) {
	permissions := browser.SetPermissionParams{Permission: &browser.PermissionDescriptor{Name: "clipboard-read"}, Setting: "granted"}
	if _, err := chromedp.CallBrowser(b.ctx, browser.SetPermission, permissions); err != nil {
		b.t.Fatal(err)
	}
	const view = "/kpi/parts/sum/bars/all.html?"
	b.open(view + "from=latest-7d")
	b.click(find("a", "Copy live link"))
	b.await("navigator.clipboard.readText()", b.origin+view+"from=latest-7d")
	b.click(find("a", "Copy pinned link"))
	b.await("(await navigator.clipboard.readText()).split('&now=')[0]", b.origin+view+"every=day&from=2024-12-25&to=2024-12-31&tz=UTC")
	b.click(find("button", "Copy picture"))
	b.await("(await createImageBitmap(await (await navigator.clipboard.read())[0].getType('image/png'))).width", "1920")
}

func walkInTheDark(b tab) {
	dark := emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: "dark"}}}
	if _, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, dark); err != nil {
		b.t.Fatal(err)
	}
	const pictureMatchesPanel = `((pen) => {
		pen.drawImage(document.querySelector('.chart img'), 0, 0);
		const [r, g, b] = pen.getImageData(1, 1, 1, 1).data;
		return [r < 128, getComputedStyle(document.querySelector('.panel')).backgroundColor === 'rgb(' + [r, g, b].join(', ') + ')'];
	})(document.createElement('canvas').getContext('2d'))`
	b.open(byHall)
	b.await(pictureMatchesPanel, "true,true")
	b.open(byHall + "&theme=light")
	b.await(pictureMatchesPanel, "false,true")
}

func walkWithoutScript(b tab) {
	if _, err := chromedp.Call(b.ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true}); err != nil {
		b.t.Fatal(err)
	}
	b.open(monthly)
	b.clickMark("East · Jun 2024")
	b.at(ranked)
	b.click(find("summary", "Jun 2024"))
	b.click(find("button", "Show"))
	b.at("/kpi/yield/rollup/rank/entities.html?group=hall:East&sort=value&from=2024-06-01&to=2024-06-30")

	b.click("document.querySelector('.search input')")
	b.press("y", "i", kb.Enter)
	b.at("/menu.html?q=yi")
	b.click(find("a", "Browse ›"))
	b.click(`document.querySelector('[aria-label="Browse All entities"]')`)
	b.click(`document.querySelector('[aria-label="Compare Line 2"]')`)
	b.click(`document.querySelector('[aria-label="Compare Line 5"]')`)
	b.click(find("button", "Compare the ticked"))
	b.at("/kpi/yield/rollup/line/entities.html?entity=l2&entity=l5")
}
