package tuitest

import (
	"fmt"
	"html"
	"image/color"
	"strings"

	"github.com/charmbracelet/x/vt"
)

// The picture's measures, in pixels.
const cellWidth, cellHeight, margin = 9, 20, 14

// The emulator's bits for a cell's attributes.
const boldBit, faintBit, reverseBit = 1 << 0, 1 << 1, 1 << 5

// strokes draws frames as paths from a cell's middle, because fonts leave
// gaps between box-drawing characters.
var strokes = map[string]string{
	"─": "m-4.5 0h9", "│": "m0 -10v20",
	"╭": "m0 10v-5.5q0 -4.5 4.5 -4.5", "╮": "m0 10v-5.5q0 -4.5 -4.5 -4.5",
	"╰": "m0 -10v5.5q0 4.5 4.5 4.5", "╯": "m0 -10v5.5q0 4.5 -4.5 4.5",
}

// picture draws the emulator's screen as SVG. Every character is placed on
// its own, so the columns hold with whatever font the viewer has.
func picture(screen *vt.Emulator) string {
	var behind, front strings.Builder
	for y := range screen.Height() {
		for x := range screen.Width() {
			drawCell(&behind, &front, screen, x, y)
		}
	}
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %[1]d %[2]d" width="%[1]d" height="%[2]d" `+
		`font-family="'DejaVu Sans Mono',Menlo,Consolas,monospace" font-size="15" fill="%[3]s">`+"\n"+
		`<rect width="100%%" height="100%%" rx="8" fill="%[4]s"/>`+"\n"+`<g shape-rendering="crispEdges">%[5]s</g>`+"\n%[6]s\n</svg>\n",
		screen.Width()*cellWidth+2*margin, screen.Height()*cellHeight+2*margin,
		hex(screen.ForegroundColor()), hex(screen.BackgroundColor()), behind.String(), front.String())
}

func drawCell(behind, front *strings.Builder, screen *vt.Emulator, x, y int) {
	cell := screen.CellAt(x, y)
	if cell == nil || cell.Width == 0 {
		return
	}
	ink, paper := screen.ForegroundColor(), screen.BackgroundColor()
	if cell.Style.Fg != nil {
		ink = cell.Style.Fg
	}
	if cell.Style.Bg != nil {
		paper = cell.Style.Bg
	}
	if cell.Style.Attrs&reverseBit != 0 {
		ink, paper = paper, ink
	}
	left, top := margin+x*cellWidth, margin+y*cellHeight
	rectangle := func(y, width, height int, fill color.Color) {
		fmt.Fprintf(behind, `<rect x="%d" y="%d" width="%d" height="%d" fill="%s"/>`, left, y, width, height, hex(fill))
	}
	if hex(paper) != hex(screen.BackgroundColor()) {
		rectangle(top, cell.Width*cellWidth, cellHeight, paper)
	}
	if cell.Style.Underline != 0 {
		rectangle(top+cellHeight-3, cell.Width*cellWidth, 1, ink)
	}
	extra := ""
	if cell.Style.Attrs&boldBit != 0 {
		extra += ` font-weight="bold"`
	}
	if cell.Style.Attrs&faintBit != 0 {
		extra += ` opacity=".6"`
	}
	switch stroke, isFrame := strokes[cell.Content]; {
	case isFrame:
		fmt.Fprintf(front, `<path d="M%d.5 %d.5%s" fill="none" stroke="%s"%s/>`, left+cellWidth/2, top+cellHeight/2, stroke, hex(ink), extra)
	case cell.Content != " ":
		fmt.Fprintf(front, `<text x="%d" y="%d" fill="%s"%s>%s</text>`, left, top+15, hex(ink), extra, html.EscapeString(cell.Content))
	}
}

func hex(c color.Color) string {
	r, g, b, _ := c.RGBA()
	return fmt.Sprintf("#%02x%02x%02x", r>>8, g>>8, b>>8)
}
