package sitetest

import (
	"context"
	"fmt"
	"os"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"

	"kpiserver/internal/test/testdb"
)

// startBrowser runs Chromium until the test ends.
func startBrowser(t *testing.T) context.Context {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testdb.Program(t, "chromium")), chromedp.UserDataDir(t.TempDir()))
	for _, flag := range []string{"headless", "disable-gpu", "disable-quic", "disable-background-networking", "disable-component-update", "disable-sync", "no-first-run"} {
		options = append(options, chromedp.Flag(flag, true))
	}
	allocator, stop := chromedp.NewExecAllocator(context.WithoutCancel(t.Context()), append(options, chromedp.Flag("no-sandbox", os.Geteuid() == 0))...)
	t.Cleanup(stop)
	browser, _ := chromedp.NewContext(allocator)
	if err := chromedp.Do(browser); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := chromedp.Cancel(browser); err != nil {
			t.Error(err)
		}
	})
	return browser
}

// tab acts as a user does, with the mouse and the keyboard. Any error in its console fails the test.
type tab struct {
	t      *testing.T
	ctx    context.Context
	origin string
}

func newTab(browser context.Context, t *testing.T, origin string) tab {
	ctx, closeTab := chromedp.NewContext(browser)
	b := tab{t: t, ctx: ctx, origin: origin}
	b.resize(1400, 1000)
	ctx, giveUp := context.WithTimeout(ctx, 2*time.Minute)
	messages, done := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(done)
		for message, err := range messages {
			if err == nil && (message.Type == "error" || message.IsException()) {
				t.Errorf("the console says: %s (%s)", message, message.URL)
			}
		}
	}()
	t.Cleanup(func() {
		giveUp()
		<-done
		closeTab()
	})
	b.ctx = ctx
	return b
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.t.Fatal(err)
	}
}

func evaluate[T any](b tab, expression string) T {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
	if err != nil {
		b.t.Fatalf("%s: %v", expression, err)
	}
	return value
}

// await asks again and again, through page loads too, until the expression has the wanted value.
func (b tab) await(expression, want string) {
	b.t.Helper()
	for deadline := time.Now().Add(20 * time.Second); ; time.Sleep(20 * time.Millisecond) {
		got, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("(async () => String(await ("+expression+")))()", chromedp.EvalAwaitPromise))
		if err == nil && got == want {
			return
		}
		if time.Now().After(deadline) {
			b.t.Fatalf("%s\n got %q (%v)\nwant %q", expression, got, err, want)
		}
	}
}

// at waits for a page to have loaded, with its tree and picture.
func (b tab) at(path string) {
	b.t.Helper()
	b.await("decodeURIComponent(location.pathname + location.search)", path)
	b.await(`document.readyState === 'complete' && ('ready' in tree.dataset || !matchMedia('(scripting)').matches)`, "true")
}

func (b tab) open(path string) {
	b.t.Helper()
	b.do(chromedp.Navigate(b.origin + path))
	if _, err := chromedp.Call(b.ctx, page.BringToFront, struct{}{}); err != nil {
		b.t.Fatal(err)
	}
	b.at(path)
}

func (b tab) resize(width, height int64) {
	b.t.Helper()
	b.do(chromedp.EmulateViewport(width, height))
}

// find is the expression for the first visible element that has exactly this text.
func find(selector, text string) string {
	return fmt.Sprintf("[...document.querySelectorAll(%q)].find((e) => e.textContent.trim() === %q && e.checkVisibility())", selector, text)
}

func (b tab) click(element string) {
	b.t.Helper()
	b.await("Boolean("+element+")", "true")
	xy := evaluate[[2]float64](b, `((e) => { e.scrollIntoView({block: 'nearest'}); const r = e.getBoundingClientRect(); return [r.x + r.width/2, r.y + r.height/2]; })(`+element+`)`)
	b.do(chromedp.MouseClickXY(xy[0], xy[1]))
}

// mark is where on the screen the middle of the area is whose text starts so.
func (b tab) mark(label string) (x, y float64) {
	b.t.Helper()
	area := fmt.Sprintf("[...document.querySelectorAll('area')].find((a) => a.alt.startsWith(%q))", label)
	b.await("Boolean("+area+")", "true")
	xy := evaluate[[2]float64](b, `((image, [l, t, r, b]) => {
		image.scrollIntoView({block: 'nearest'});
		const {x, y} = image.getBoundingClientRect();
		return [x + (l + r)/2, y + (t + b)/2];
	})(document.querySelector('.chart img'), `+area+`.coords.split(',').map(Number))`)
	return xy[0], xy[1]
}

func (b tab) clickMark(label string) {
	b.t.Helper()
	b.do(chromedp.MouseClickXY(b.mark(label)))
}

func (b tab) hover(x, y float64) {
	b.t.Helper()
	b.do(chromedp.MouseEvent(chromedp.MouseMoved, x, y))
}

func (b tab) drag(fromX, toX, y float64) {
	b.t.Helper()
	held := func(p *input.DispatchMouseEventParams) {
		p.Button, p.Buttons, p.ClickCount = input.MouseButtonLeft, 1, 1
	}
	b.do(chromedp.MouseEvent(chromedp.MousePressed, fromX, y, held), chromedp.MouseEvent(chromedp.MouseMoved, (fromX+toX)/2, y, held),
		chromedp.MouseEvent(chromedp.MouseMoved, toX, y, held), chromedp.MouseEvent(chromedp.MouseReleased, toX, y, chromedp.ButtonLeft, chromedp.ClickCount(1)))
}

func (b tab) press(keys ...string) {
	b.t.Helper()
	for _, key := range keys {
		b.do(chromedp.KeyEvent(key))
	}
}
