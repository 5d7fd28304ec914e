package exchange

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
)

// maxFrontMatter bounds what is handed to the YAML parser.
const maxFrontMatter = 16 << 10

var frontMatterPattern = regexp.MustCompile(`^\s*---[ \t\r]*\n((?:\s*#.*\n)*\s*["']?[\w -]+["']?[ \t]*:(?s:.*?)\n)(?:---|\.\.\.)[ \t\r]*(?:\n|$)`)

// frontMatter finds the YAML between two rules at the top of a note, and where the body starts.
func frontMatter(text string) (matter string, end int, ok bool) {
	m := frontMatterPattern.FindStringSubmatch(text[:min(len(text), maxFrontMatter)])
	if m == nil {
		return "", 0, false
	}
	return m[1], len(m[0]), true
}

// note is a Markdown file being read.
type note struct {
	*reader
	lines   lineScanner
	name    string // the file's, or its first heading
	subject string // what goes before each statement, if anything
	shared  Record // what the front matter says of all of them
	under   section
	parents []textLine // the list items above this one that are indented less
}

// readMarkdown reads a note: each list item, paragraph, table row and block of code is a memory.
func (r *reader) readMarkdown(text, name string) error {
	matter, end, _ := frontMatter(text)
	n := note{reader: r, lines: lineScanner{rest: text[end:], number: strings.Count(text[:end], "\n")}}
	if strings.HasPrefix(matter, markdownMark) {
		return r.readOurMarkdown(matter, n.lines)
	}
	n.name = strings.TrimSuffix(path.Base("/"+name), path.Ext(name))
	if when, ok := r.dates.spelled(n.name, r.at(0)); ok {
		n.shared.OccurredAt, n.name = when, "" // a daily note
	} else if first := n.lines.peek().text; strings.HasPrefix(first, "# ") {
		n.name, _ = cutHeading(first)
	}
	if r.file != "" || noteSyntax.MatchString(text[:min(len(text), maxFrontMatter)]) {
		// Among many notes, "allergic to nuts" in Ada.md is about Ada.
		n.subject = strings.Trim(n.name, "/")
	}
	if err := n.readFrontMatter(matter); err != nil {
		r.skip(1, fmt.Errorf("the whole note: %w", err))
		return nil
	}
	for l, ok := n.lines.next(); ok && !r.full(); l, ok = n.lines.next() {
		n.readBlock(l)
	}
	return nil
}

func (n *note) readFrontMatter(matter string) error {
	var doc map[string]yaml.Node // Nodes leave aliases unexpanded.
	if yaml.Unmarshal([]byte(matter), &doc) != nil {
		// People write "title: Coffee: a guide", which is not YAML but is clear.
		doc = map[string]yaml.Node{}
		for line := range strings.Lines(matter) {
			if name, value, ok := strings.Cut(line, ":"); ok {
				doc[name] = yaml.Node{Value: trim(value)}
			}
		}
	}
	var d draft
	for _, name := range slices.Sorted(maps.Keys(doc)) {
		switch f, node := meanings[foldName(name)].field, doc[name]; {
		case f == titleField:
			n.name = unquote(trim(node.Value))
			n.subject = n.name
		case f == tagsField && node.Value == "note": // basic-memory's default type says nothing
		case slices.Contains([]field{tagsField, categoryField, occurredField, createdField, expiresField}, f):
			d.set(f, node.Value)
			for _, item := range node.Content {
				d.set(tagsField, item.Value)
			}
		case f != bookkeeping:
			n.ignore(name)
		}
	}
	daily := n.shared.OccurredAt
	var err error
	n.shared, err = n.record(&d, n.at(1))
	n.shared.OccurredAt = cmp.Or(n.shared.OccurredAt, daily, n.shared.CreatedAt)
	return err
}

func (n *note) readBlock(l textLine) {
	heading, isHeading := cutHeading(l.text)
	next := n.lines.peek()
	switch {
	case l.text == "" || isRule(l.text):
	case isFence(l.text):
		n.keep(l.number, n.until(isFence), nil, time.Time{})
	case strings.HasPrefix(l.text, "<!--"):
		if !strings.Contains(l.text, "-->") {
			n.until(func(line string) bool { return strings.Contains(line, "-->") })
		}
		n.skip(l.number, errComment)
	case !l.item && (isHeading || isRule(next.text) && !next.spaced):
		n.under, n.parents = n.section(heading, l.number), nil
		// The note's own title and basic-memory's two standard headings label nothing.
		if slices.Contains([]string{strings.ToLower(n.name), "observations", "relations"}, strings.ToLower(heading)) {
			n.under.tags = nil
		}
	case l.text[0] == '|':
		n.readRows(l)
	default:
		n.readStatement(l)
	}
}

// until takes the lines before the one that closes a block, as they are.
func (n *note) until(closes func(line string) bool) string {
	start, length := n.lines.rest, 0
	for line := range strings.Lines(start) {
		n.lines.number++
		n.lines.rest = n.lines.rest[len(line):]
		if closes(line) {
			break
		}
		length += len(line)
	}
	return start[:length]
}

// readRows makes a memory of each row of a table, naming each cell by its column.
func (n *note) readRows(first textLine) {
	split := func(row string) []string {
		cells := strings.Split(strings.TrimSuffix(row[1:], "|"), "|")
		for i, cell := range cells {
			cells[i] = trim(cell)
		}
		return cells
	}
	header, rows := split(first.text), 0
	for next := n.lines.peek(); strings.HasPrefix(next.text, "|") && !next.spaced && !n.full(); next = n.lines.peek() {
		n.lines.next()
		rows++
		cells := split(next.text)
		if isEmptyRow(cells) {
			continue
		}
		for i := range min(len(cells), len(header)) {
			cells[i] = about(header[i], cells[i])
		}
		n.keep(next.number, strings.Join(slices.DeleteFunc(cells, func(c string) bool { return c == "" }), "; "), nil, time.Time{})
	}
	if rows == 0 {
		n.keep(first.number, first.text, nil, time.Time{})
	}
}

// wrapWidth is the shortest line that may have been broken only because it was long.
const wrapWidth = 60

// isWrapped tells a paragraph's next line from the next of several one-line statements.
func isWrapped(last, next textLine) bool {
	if _, isHeading := cutHeading(next.text); isHeading || next.text[0] == '|' {
		return false
	}
	first, _ := utf8.DecodeRuneInString(next.text)
	return unicode.IsLower(first) || next.indent > last.indent || len(last.text) >= wrapWidth && !strings.HasSuffix(last.text, ".")
}

var (
	// A link's text is followed by "(", and a task box holds one character.
	labelPattern    = regexp.MustCompile(`^\[([^\[\]()]{2,})\]\s+`)
	relationPattern = regexp.MustCompile(`^(?:([a-z][a-z_ -]*?)\s+)?\[\[([^\[\]]+)\]\](\s*\(.*\))?$`)
	wikiLinkPattern = regexp.MustCompile(`\[\[(?:[^\[\]|]*\|)?([^\[\]]+)\]\]`)
	tagPattern      = regexp.MustCompile(`(?:^|\s)((?:#\pL[\pL\pN_/-]*)+)`)
	lastTagsPattern = regexp.MustCompile(`(?:\s+(?:#\pL[\pL\pN_/-]*)+)+(\s*\([^()]*\))?$`)

	// "Quit smoking" with its box unticked is not yet a fact.
	taskBoxes = map[string]string{"[ ] ": "To do: ", "[x] ": "Done: ", "[X] ": "Done: ", "[-] ": "Cancelled: "}
)

// readStatement reads an item or a paragraph, with basic-memory's marks:
// "[label] text #tag (context)" and "relation [[Target]]".
func (n *note) readStatement(l textLine) {
	text, when, err := n.cutDate(strings.TrimPrefix(n.lines.gather(l, isWrapped), "> "), l.number)
	if err != nil {
		n.skip(l.number, err)
		return
	}
	var tags []string
	if words, ok := taskBoxes[text[:min(len(text), len("[ ] "))]]; ok {
		text = words + text[len("[ ] "):]
	} else if m := labelPattern.FindStringSubmatch(text); m != nil && l.item {
		text, tags = text[len(m[0]):], []string{m[1]}
	}
	if strings.Contains(text, "#") {
		for _, m := range tagPattern.FindAllStringSubmatch(text, -1) {
			tags = append(tags, strings.Split(m[1], "#")...)
		}
		text = lastTagsPattern.ReplaceAllString(text, "$1")
	}
	if strings.Contains(text, "[[") {
		if m := relationPattern.FindStringSubmatch(text); m != nil && l.item && n.subject != "" {
			text = relation(n.subject, m[1], "[["+m[2]+"]]") + m[3]
		}
		text = wikiLinkPattern.ReplaceAllString(text, "$1")
	}
	n.keep(l.number, n.inContext(l, text), tags, when)
}

// inContext puts before a nested item the item that it hangs from: "Sister: lives in Oslo".
func (n *note) inContext(l textLine, text string) string {
	for len(n.parents) > 0 && (!l.item || n.parents[len(n.parents)-1].indent >= l.indent) {
		n.parents = n.parents[:len(n.parents)-1]
	}
	if len(n.parents) > 0 {
		if parent := n.parents[len(n.parents)-1].text; len(parent) < wrapWidth {
			text = about(strings.TrimRight(parent, ":."), text)
		}
	}
	if l.item {
		n.parents = append(n.parents, textLine{text: text, indent: l.indent})
	}
	return text
}

func (n *note) keep(line int, text string, tags []string, when time.Time) {
	rec := n.shared
	rec.Content = about(n.subject, text)
	rec.Tags = slices.Concat(tags, n.under.tags, rec.Tags)
	rec.OccurredAt = cmp.Or(when, n.under.when, rec.OccurredAt)
	n.add(line, rec)
}
