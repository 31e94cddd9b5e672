package facets

import (
	"errors"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

// Locale is a BCP 47 language tag, such as "de" or "pt-BR".
type Locale string

// UnmarshalText also takes "de_DE".
func (l *Locale) UnmarshalText(text []byte) error {
	tag, err := language.Parse(string(text))
	if err != nil {
		return errors.New("not a language tag")
	}
	base, _, region := tag.Raw()
	*l = Locale(base.String())
	if region.IsCountry() {
		*l += Locale("-" + region.String())
	}
	return nil
}

// DecimalComma reports whether the locale writes one and a half as 1,5.
func (l Locale) DecimalComma() bool {
	return l != "" && strings.Contains(message.NewPrinter(language.Make(string(l))).Sprintf("%.1f", 1.5), ",")
}
