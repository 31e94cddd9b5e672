package cell

import (
	"strings"
	"unicode/utf8"
)

// token is a run of digits or of letters in a written time.
type token struct {
	text  string
	value int  // of the digits, up to 18 of them; -1 for a word
	mark  byte // the last punctuation before it, else a space, else 0
}

func (t token) isNumber() bool { return t.value >= 0 }

func (t token) hasDigits(least, most int) bool {
	return t.isNumber() && len(t.text) >= least && len(t.text) <= most
}

const mostTokens = 16

// tokenize appends the folded tokens of text to buffer, or gives nil if text
// holds what no time does.
func tokenize(text string, buffer []token) []token {
	const longest = 80
	if len(text) > longest {
		return nil
	}
	text = Fold(text)
	var mark byte
	for at := 0; at < len(text); {
		end, value := scanToken(text, at)
		switch c := text[at]; {
		case end-at > 18 && value >= 0 || len(buffer) == mostTokens:
			return nil
		case end > at:
			buffer = append(buffer, token{text: text[at:end], value: value, mark: mark})
			at, mark = end, 0
			continue
		case strings.IndexByte(" -/.,:+'_()", c) < 0:
			return nil
		case c != ' ' || mark == 0 || mark == '-':
			mark = c // a dash before a space is no sign
		}
		at++
	}
	return buffer
}

func scanToken(text string, at int) (end, value int) {
	for end = at; end < len(text) && isDigit(text[end]); end++ {
		value = (value*10 + int(text[end]-'0')) & (1<<62 - 1)
	}
	if end > at {
		return end, value
	}
	for end < len(text) && (isLetter(text[end]) || text[end] >= utf8.RuneSelf) {
		end++
	}
	return end, -1
}

// cursor walks tokens; beyond the end it gives an empty word.
type cursor []token

func (c cursor) peek(ahead int) token {
	if ahead < len(c) {
		return c[ahead]
	}
	return token{value: -1}
}

func (c *cursor) take() token {
	next := c.peek(0)
	*c = (*c)[min(1, len(*c)):]
	return next
}

// takeWord passes the next token if it is word.
func (c *cursor) takeWord(word string) bool {
	found := c.peek(0).text == word
	if found {
		c.take()
	}
	return found
}
