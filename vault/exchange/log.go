package exchange

import (
	"bufio"
	"io"
	"slices"
	"strings"
)

// LogWriter writes the entries of a log as they come, so that none but the
// current one is held: as JSON Lines, as CSV, or as a Markdown table.
type LogWriter struct {
	out    *bufio.Writer
	format ExportFormat
}

// NewLogWriter begins a log with the given columns.
func NewLogWriter(w io.Writer, format ExportFormat, columns []string) LogWriter {
	l := LogWriter{bufio.NewWriter(w), format}
	switch format {
	case ExportCSV:
		_, _ = l.out.WriteString(strings.Join(columns, ",") + "\n")
	case ExportMarkdown:
		l.writeRow(columns)
		l.writeRow(slices.Repeat([]string{"---"}, len(columns)))
	case ExportJSONL:
	}
	return l
}

// Write writes one entry: itself in JSON Lines, and its cells in a table.
func (l LogWriter) Write(entry any, cells []string) error {
	switch l.format {
	case ExportCSV:
		writeCells(l.out, cells)
	case ExportMarkdown:
		escaped := make([]string, len(cells))
		for i, cell := range cells {
			escaped[i] = escapeMarkdown(cell)
		}
		l.writeRow(escaped)
	case ExportJSONL:
		return writeJSONLine(l.out, entry)
	}
	return nil
}

func (l LogWriter) writeRow(cells []string) {
	_, _ = l.out.WriteString("| " + strings.Join(cells, " | ") + " |\n")
}

// Flush writes what is buffered, and reports any write that failed.
func (l LogWriter) Flush() error { return l.out.Flush() }
