package search

import (
	"runtime"
	"slices"
	"strings"
	"sync"
)

// minShare is the fewest memories that are worth a goroutine of their own.
const minShare = 512

// Build indexes docs, which are in ascending order of Ref, on every core. The
// index answers exactly as if each had been added.
func Build(docs []Doc) *Index {
	x := newIndex(len(docs))
	shares := make([]map[string]*word, min(runtime.GOMAXPROCS(0), len(docs)/minShare+1))
	var wg sync.WaitGroup
	for i := range shares {
		from, to := i*len(docs)/len(shares), (i+1)*len(docs)/len(shares)
		wg.Go(func() { shares[i] = analyseShare(docs[from:to], slot(from+1), x.briefs) })
	}
	wg.Wait()
	wg.Go(func() { x.vocabulary.load(shares) })
	for i := range docs {
		x.shelve(&docs[i], slot(i+1))
	}
	wg.Wait()
	return x
}

// analyseShare reads docs into consecutive slots, and returns their words.
func analyseShare(docs []Doc, at slot, briefs []brief) map[string]*word {
	words := map[string]*word{}
	a := newAnalyser(func(token []byte, flags posting) {
		w := words[string(token)]
		if w == nil {
			w = newWord(token)
			words[w.text] = w
		}
		if n := len(w.postings); n > 0 && w.postings[n-1].slot() == at {
			w.postings[n-1] = w.postings[n-1].plus(flags)
		} else {
			w.postings = append(w.postings, firstPosting(at).plus(flags))
		}
	})
	for i := range docs {
		briefs[at].length, briefs[at].traits = a.analyse(&docs[i])
		at++
	}
	return words
}

// load fills an empty vocabulary from shares in ascending order of slots.
func (v *vocabulary) load(shares []map[string]*word) {
	var words []*word
	for i, share := range shares {
		for text, w := range share {
			for _, later := range shares[i+1:] {
				if more := later[text]; more != nil {
					w.postings = append(w.postings, more.postings...)
					delete(later, text)
				}
			}
			words = append(words, w)
		}
	}
	slices.SortFunc(words, func(a, b *word) int { return strings.Compare(a.text, b.text) })
	v.words = make(map[string]*word, len(words))
	v.stems = make(map[string][]*word, len(words))
	for _, w := range words {
		v.insert(w)
	}
}
