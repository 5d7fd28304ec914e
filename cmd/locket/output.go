package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"time"
	"unicode"
	"unicode/utf16"

	"github.com/rivo/uniseg"

	"locket/tui/plain"
)

// print writes a result to stdout: as JSON with --json, else by calling text.
func (c *cli) print(result any, text func()) error {
	if !c.json {
		text()
		return nil
	}
	var buffer strings.Builder
	encoder := json.NewEncoder(&buffer)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(result); err != nil {
		return err
	}
	_, err := io.WriteString(c.stdout, escapeInvisible(buffer.String()))
	return err
}

// escapeInvisible escapes the controls that JSON allows raw, but that a terminal
// would obey. The value stays the same.
func escapeInvisible(encoded string) string {
	var out strings.Builder
	for _, r := range encoded {
		if r < unicode.MaxASCII || !unicode.In(r, unicode.Cc, unicode.Cf) {
			out.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&out, `\u%04x`, unit)
		}
	}
	return out.String()
}

// printf writes one line of a result. Whatever the arguments hold stays text.
func (c *cli) printf(format string, args ...any) {
	_, _ = fmt.Fprintln(c.stdout, inert(format, args))
}

// notef writes a line that is no result: a hint, a warning or progress.
func (c *cli) notef(format string, args ...any) {
	_, _ = fmt.Fprintln(c.stderr, inert(format, args))
}

// inert formats with each string argument kept to one line. Only the format, and
// a block, can break the line.
func inert(format string, args []any) string {
	safe := make([]any, len(args))
	for i, arg := range args {
		if text, ok := arg.(string); ok {
			arg = plain.Line(text)
		}
		safe[i] = arg
	}
	return plain.Block(fmt.Sprintf(format, safe...))
}

// block is an argument of printf or notef that keeps its line breaks.
type block string

// table writes rows under a header, in columns. With no rows it notes empty.
func (c *cli) table(empty string, header []string, rows [][]string) {
	if len(rows) == 0 {
		c.notef("%s", empty)
		return
	}
	rows = append([][]string{header}, rows...)
	widths := make([]int, len(header))
	for _, row := range rows {
		for i := range row {
			row[i] = plain.Line(row[i])
			widths[i] = max(widths[i], uniseg.StringWidth(row[i]))
		}
	}
	var out strings.Builder
	for _, row := range rows {
		var line strings.Builder
		for i, cell := range row {
			if line.WriteString(cell); i < len(row)-1 {
				line.WriteString(strings.Repeat(" ", widths[i]-uniseg.StringWidth(cell)+2))
			}
		}
		out.WriteString(strings.TrimRight(line.String(), " ") + "\n")
	}
	_, _ = io.WriteString(c.stdout, out.String())
}

// rowsOf makes a table's row of each item.
func rowsOf[T any](items []T, row func(T) []string) [][]string {
	rows := make([][]string, len(items))
	for i, item := range items {
		rows[i] = row(item)
	}
	return rows
}

// when is a time for people, in their zone.
func when(t time.Time) string { return t.Local().Format("2006-01-02 15:04") }

// whenOr is when, or otherwise if there is no time.
func whenOr(t *time.Time, otherwise string) string {
	if t == nil {
		return otherwise
	}
	return when(*t)
}

// count puts a number before the noun that agrees with it.
func count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

func memories(n int) string { return count(n, "memory", "memories") }
