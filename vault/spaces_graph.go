package vault

import (
	"regexp"
	"strings"

	"locket/vault/access"
)

// Link is one edge of a space's graph. The graph is derived from what was
// written, so nobody writes to it.
type Link struct {
	From     string `json:"from"`
	FromName string `json:"from_name,omitempty"`
	Relation string `json:"relation"` // mentions, contains or promoted_from
	To       string `json:"to"`
	ToName   string `json:"to_name,omitempty"`
}

var mention = regexp.MustCompile(`\[\[([^\[\]\n]{1,256})\]\]`)

// Graph lists the links that start in a space and whose two ends the caller reads.
func (v *Vault) Graph(c Caller, in SpaceListing) (Paged[Link], error) {
	return view(v, c, granted, actItems, func(tx *txn) (Paged[Link], error) {
		s, err := tx.spaceFor(in.Space, access.ResGraph, access.VerbRead)
		if err != nil {
			return Paged[Link]{}, err
		}
		var links []Link
		for _, it := range items.find(tx, string(s.Path)) {
			links = append(links, tx.linksFrom(itemEntry(it))...)
		}
		for r := range inOrder(tx.memories.in(string(s.Path)), 0, false) {
			if strings.Contains(r.Content, "[[") {
				links = append(links, tx.linksFrom(memoryEntry(r))...)
			}
		}
		return paged(tx, links, in.Paging, func(l Link) Link { return l })
	})
}

func (tx *txn) linksFrom(from entry) (links []Link) {
	if from.gone || !tx.mayRead(from) {
		return nil
	}
	drawn := map[Link]bool{}
	draw := func(relation, id string) {
		to, ok := tx.lookUp(id)
		if link := (Link{from.id, from.item.Name, relation, id, to.item.Name}); ok && !to.gone && tx.mayRead(to) && !drawn[link] {
			links, drawn[link] = append(links, link), true
		}
	}
	draw("promoted_from", from.item.Source)
	for _, id := range from.item.Items {
		draw("contains", id)
	}
	for _, match := range mention.FindAllStringSubmatch(from.content, -1) {
		draw("mentions", tx.mentioned(strings.TrimSpace(match[1]), from.space))
	}
	return links
}

// mentioned turns what stands in [[ ]] into an id: that of the nearest readable
// item of that name, at or above the space, or else the text itself.
func (tx *txn) mentioned(name string, space access.SpacePath) string {
	for at := range space.Lineage() {
		for _, kind := range []string{ItemKnowledge, ItemSkill, ItemCollection} {
			for _, it := range items.find(tx, item{Space: at, Kind: kind, Name: name}.nameKey()) {
				if tx.mayRead(itemEntry(it)) {
					return it.ID
				}
			}
		}
	}
	return name
}
