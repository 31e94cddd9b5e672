package pptx

// box is a place on a slide.
type box struct{ Left, Top, Width, Height float64 }

func (b box) bottom() float64 { return b.Top + b.Height }

const (
	slideWidth = 960
	margin     = 36
	textWidth  = slideWidth - 2*margin
	footerTop  = 510
	gap        = 6
)

// placeholder is a place that a layout keeps for something. A slide's shape
// with the same type and index takes its look from it.
type placeholder struct {
	Name, Type string
	Index      int
	Box        box
	Anchor     string // t, ctr or b
	Right      bool   // its text is aligned to the right
	Color      string // of the theme; empty for that of the master's style
	Plain      bool   // it has no bullets
	sizes      sizes
}

// Size is the usual one of its text.
func (p placeholder) Size() int { return p.sizes.usual }

func titlePlace() placeholder {
	return placeholder{Name: "Title", Type: "title", Box: box{margin, 20, textWidth, 56}, Anchor: "b", sizes: sizes{28, 15}}
}

func contentPlace() placeholder {
	return placeholder{Name: "Content", Index: 1, Box: box{margin, 80, textWidth, 424}, Anchor: "t", sizes: sizes{20, 20}}
}

func footerPlace() placeholder {
	return placeholder{Name: "Footer", Type: "ftr", Index: 11, Box: box{300, footerTop, 580, 18},
		Anchor: "ctr", Right: true, Color: "tx2", sizes: sizes{11, 11}}
}

func numberPlace() placeholder {
	return placeholder{Name: "Slide number", Type: "sldNum", Index: 12, Box: box{884, footerTop, 40, 18},
		Anchor: "ctr", Right: true, Color: "tx2", sizes: sizes{11, 11}}
}

func coverTitlePlace() placeholder {
	return placeholder{Name: "Title", Type: "ctrTitle", Box: box{72, 100, 816, 170}, Anchor: "b", sizes: sizes{48, 20}}
}

func coverSubtitlePlace() placeholder {
	return placeholder{Name: "Subtitle", Type: "subTitle", Index: 1, Box: box{72, 310, 816, 120},
		Anchor: "t", Color: "tx2", Plain: true, sizes: sizes{22, 14}}
}

func coverDatePlace() placeholder {
	return placeholder{Name: "Date", Type: "body", Index: 13, Box: box{72, 456, 816, 28},
		Anchor: "ctr", Color: "tx2", Plain: true, sizes: sizes{18, 12}}
}

func sectionTitlePlace() placeholder {
	return placeholder{Name: "Title", Type: "title", Box: box{72, 130, 816, 150}, Anchor: "b", sizes: sizes{40, 20}}
}

// layout is the master, or one of its layouts.
type layout struct {
	Name, Type string
	Dark       bool
	Shapes     []shape
}

// layouts are in the order of their numbers.
func layouts(deckTitle string) []layout {
	footer := promptWith(footerPlace(), deckTitle)
	return []layout{
		{Name: "Title Slide", Type: "title", Shapes: numbered(
			bar(box{0, 0, 18, 540}), bar(box{72, 287, 96, 4}),
			prompt(coverTitlePlace()), prompt(coverSubtitlePlace()), prompt(coverDatePlace()))},
		{Name: "Section Header", Type: "secHead", Shapes: numbered(
			bar(box{72, 295, 96, 4}), prompt(sectionTitlePlace()), footer, prompt(numberPlace()))},
		{Name: "Title and Content", Type: "obj", Shapes: numbered(
			prompt(titlePlace()), prompt(contentPlace()), footer, prompt(numberPlace()))},
	}
}

func masterOf(theme Theme, deckTitle string) layout {
	body, footer, number := contentPlace(), footerPlace(), numberPlace()
	body.Type, footer.Index, number.Index = "body", 3, 4
	return layout{Dark: theme.Dark, Shapes: numbered(prompt(titlePlace()), prompt(body), promptWith(footer, deckTitle), prompt(number))}
}

// prompt is an empty placeholder, which shows its name.
func prompt(place placeholder) shape { return promptWith(place, place.Name) }

func promptWith(place placeholder, text string) shape {
	return shape{Kind: promptShape, Name: place.Name, Place: &place, Box: place.Box, Text: fit(text, place.Box, place.sizes)}
}

// bar is a rectangle in the theme's first accent.
func bar(b box) shape { return shape{Kind: barShape, Name: "Accent", Box: b} }
