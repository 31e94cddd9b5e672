package presentations

import "kpiserver/model"

// links lists the same view in every type that the handler table has for it.
type links struct{ anywhere }

func (links) Present(m *model.Model) error {
	for _, t := range m.Site.Vocabulary.Types() {
		if link := m.URL().Type(t); link.Offered() {
			m.Links = append(m.Links, model.Link{Type: t, URL: link.Absolute()})
		}
	}
	return nil
}
