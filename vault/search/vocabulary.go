package search

import (
	"slices"

	"github.com/tidwall/btree"
)

// posting is one word's use in one memory: the memory's slot, whether the word
// names who speaks or is spoken of, and a count. Postings sort by slot.
type posting uint32

const (
	maxCount    = 1<<3 - 1
	subjectFlag = 1 << 3
	slotShift   = 4
)

func firstPosting(at slot) posting { return posting(at) << slotShift }

func (p posting) slot() slot { return slot(p >> slotShift) }

// plus counts one more use; flags is subjectFlag or 0.
func (p posting) plus(flags posting) posting {
	if p&maxCount < maxCount {
		p++
	}
	return p | flags
}

// word is one spelling and where it is used. Postings are kept by spelling and
// not by stem so that a search can tell which spellings it may see.
type word struct {
	text     string
	stem     string
	postings []posting
}

// vocabulary finds words by spelling, by stem and by prefix.
type vocabulary struct {
	words  map[string]*word
	stems  map[string][]*word
	sorted btree.Set[string]
}

func (v *vocabulary) insert(w *word) {
	v.words[w.text] = w
	v.stems[w.stem] = append(v.stems[w.stem], w)
	v.sorted.Load(w.text)
}

// post counts one use of token in the memory at a slot.
func (v *vocabulary) post(token []byte, at slot, flags posting) {
	w := v.words[string(token)]
	if w == nil {
		w = newWord(token)
		v.insert(w)
	}
	i, found := w.find(at)
	if !found {
		w.postings = slices.Insert(w.postings, i, firstPosting(at))
	}
	w.postings[i] = w.postings[i].plus(flags)
}

// unpost drops the uses of token at a slot, and the word with its last use.
func (v *vocabulary) unpost(token []byte, at slot) {
	w := v.words[string(token)]
	if w == nil {
		return
	}
	if i, found := w.find(at); found {
		w.postings = slices.Delete(w.postings, i, i+1)
	}
	if len(w.postings) > 0 {
		return
	}
	delete(v.words, w.text)
	v.sorted.Delete(w.text)
	v.stems[w.stem] = slices.DeleteFunc(v.stems[w.stem], func(other *word) bool { return other == w })
	if len(v.stems[w.stem]) == 0 {
		delete(v.stems, w.stem)
	}
}

func newWord(token []byte) *word {
	text := string(token)
	return &word{text: text, stem: stemOf(text)}
}

// find returns where the posting of a slot is, or belongs.
func (w *word) find(at slot) (i int, found bool) {
	n := len(w.postings)
	if n == 0 || w.postings[n-1].slot() < at {
		return n, false
	}
	i, _ = slices.BinarySearch(w.postings, firstPosting(at))
	return i, w.postings[i].slot() == at
}
