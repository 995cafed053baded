package guide

import (
	"image"
	"image/png"
	"io/fs"
	"path"
	"regexp"
	"strconv"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	tables "github.com/yuin/goldmark/extension/ast"
	"github.com/yuin/goldmark/text"

	"hinomi/docs"
)

type blockKind int

const (
	paragraph blockKind = iota
	heading
	code
	tableHead
	tableRow
	picture
)

// block is a part of a page that is set on its own.
type block struct {
	kind    blockKind
	level   int    // of a heading, or how deep in lists anything else is
	marker  string // of a list's item
	text    string
	cells   []string
	shares  []float32 // of the table's width, for each cell
	picture image.Image
}

// parser turns one page into blocks.
type parser struct {
	name   string
	source []byte
	blocks []block
}

// The window has no use for the link to a page's other language.
var otherLanguage = regexp.MustCompile(`(?m)^\[(English|日本語)\]\([^)]*\)[。.]? ?`)

func parse(name string) []block {
	p := parser{name: name}
	p.source, _ = fs.ReadFile(docs.Pages, name) // the name is from the same files
	p.source = otherLanguage.ReplaceAll(p.source, nil)
	document := goldmark.New(goldmark.WithExtensions(extension.Table)).Parser().Parse(text.NewReader(p.source))
	p.children(document, 0, "")
	return p.blocks
}

func (p *parser) children(parent ast.Node, depth int, marker string) {
	for node := parent.FirstChild(); node != nil; node = node.NextSibling() {
		switch n := node.(type) {
		case *ast.Heading:
			p.blocks = append(p.blocks, block{kind: heading, level: n.Level, text: p.plain(n)})
		case *ast.List:
			p.list(n, depth+1)
		case *ast.FencedCodeBlock:
			p.blocks = append(p.blocks, block{kind: code, level: depth, text: strings.TrimRight(string(n.Lines().Value(p.source)), "\n")})
		case *tables.Table:
			p.table(n)
		case *ast.Blockquote:
			p.children(n, depth+1, "")
		default:
			p.paragraph(n, depth, marker)
		}
		marker = ""
	}
}

func (p *parser) paragraph(node ast.Node, depth int, marker string) {
	if shown, isImage := node.FirstChild().(*ast.Image); isImage {
		if file, err := docs.Pages.Open(path.Join(path.Dir(p.name), string(shown.Destination))); err == nil {
			defer file.Close()
			if decoded, err := png.Decode(file); err == nil {
				p.blocks = append(p.blocks, block{kind: picture, picture: decoded})
				return
			}
		}
	}
	p.blocks = append(p.blocks, block{level: depth, marker: marker, text: p.plain(node)})
}

func (p *parser) list(list *ast.List, depth int) {
	number := list.Start
	for item := list.FirstChild(); item != nil; item = item.NextSibling() {
		marker := "・"
		if list.IsOrdered() {
			marker = strconv.Itoa(number) + "."
		}
		number++
		p.children(item, depth, marker)
	}
}

// table gives each column a share of the width by its longest cell, within bounds.
func (p *parser) table(table *tables.Table) {
	const narrowest, widest = 20, 60
	shares := make([]float32, len(table.Alignments))
	kind := tableHead
	for row := table.FirstChild(); row != nil; row = row.NextSibling() {
		var cells []string
		for cell := row.FirstChild(); cell != nil && len(cells) < len(shares); cell = cell.NextSibling() {
			content := p.plain(cell)
			width := (len(content)+len([]rune(content)))/2 + 4 // a kanji counts as two letters
			shares[len(cells)] = max(shares[len(cells)], narrowest, min(widest, float32(width)))
			cells = append(cells, content)
		}
		p.blocks = append(p.blocks, block{kind: kind, cells: cells, shares: shares})
		kind = tableRow
	}
}

// Japanese has no space where its source has a new line.
var breakInJapanese = regexp.MustCompile(`([^\x00-\x7f])\n`)

// plain returns a node's text without its marks.
func (p *parser) plain(node ast.Node) string {
	var all strings.Builder
	_ = ast.Walk(node, func(inner ast.Node, entering bool) (ast.WalkStatus, error) { // the walker returns no error
		if part, isText := inner.(*ast.Text); isText && entering {
			all.Write(part.Value(p.source))
			if part.SoftLineBreak() {
				all.WriteByte('\n')
			}
		}
		return ast.WalkContinue, nil
	})
	return strings.ReplaceAll(breakInJapanese.ReplaceAllString(all.String(), "$1"), "\n", " ")
}
