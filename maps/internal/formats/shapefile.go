package formats

import (
	"bufio"
	"encoding/binary"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"hinomi/internal/base/phrase"
	"hinomi/internal/base/textfile"
)

var shapefileCode = []byte{0, 0, 0x27, 0x0a}

var errShapesCut = phrase.New("the shapefile is damaged or cut short, or its .dbf file belongs to another")

// Companion returns the file beside path that has its name and this extension, in any letter case, or "".
func Companion(path, extension string) string {
	wanted := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) + extension
	entries, _ := os.ReadDir(filepath.Dir(path)) // the file itself has been found
	for _, entry := range entries {
		if strings.EqualFold(entry.Name(), wanted) {
			return filepath.Join(filepath.Dir(path), entry.Name())
		}
	}
	return ""
}

// readShapefile streams a .shp file in step with its .dbf. It needs no .shx.
func readShapefile(path string, take func(record) error) error {
	const headerSize = 100
	attributes, err := openDBF(path)
	if err != nil {
		return err
	}
	defer attributes.file.Close()
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	shapes := bufio.NewReader(file)
	_, _ = shapes.Discard(headerSize) // a shorter file fails at its first shape
	head := &heading{names: attributes.names, crs: undeclared}
	if projection, _ := textfile.Read(Companion(path, ".prj"), 64<<10); strings.TrimSpace(projection) != "" {
		head.crs = projection
	}
	for number := 1; number <= attributes.count; number++ {
		content, err := nextShape(shapes)
		if err != nil {
			return err
		}
		cells, deleted, err := attributes.next()
		if err == nil && !deleted {
			err = take(record{head, Position{Number: number}, cells, shapeOf(content)})
		}
		if err != nil {
			return err
		}
	}
	if _, err := nextShape(shapes); err == nil {
		return errShapesCut
	}
	return nil
}

func nextShape(shapes io.Reader) ([]byte, error) {
	var header [8]byte
	_, err := io.ReadFull(shapes, header[:])
	size := 2 * int64(binary.BigEndian.Uint32(header[4:]))
	if err != nil || size == 0 {
		return nil, errShapesCut
	}
	if size > maxFeature {
		return nil, errLargeFeature
	}
	content := make([]byte, size)
	if _, err := io.ReadFull(shapes, content); err != nil {
		return nil, errShapesCut
	}
	return content, nil
}

// shapeOf returns nil for a shape that is empty or cannot be read. Heights and measures are passed over.
func shapeOf(content []byte) orb.Geometry {
	const point, line, polygon, multiPoint = 1, 3, 5, 8
	const afterBox = 36
	number := func(at int) int {
		if at+4 > len(content) {
			return 0
		}
		return int(binary.LittleEndian.Uint32(content[at:]))
	}
	kind := number(0) % 10
	switch {
	case number(0) > 28:
		return nil
	case kind == point:
		return orb.MultiPoint(shapePoints(content, 4, 1))
	case kind == multiPoint:
		return orb.MultiPoint(shapePoints(content, afterBox+4, number(afterBox)))
	case kind != line && kind != polygon:
		return nil
	}
	partCount := number(afterBox)
	points := shapePoints(content, afterBox+8+4*partCount, number(afterBox+4))
	var parts orb.MultiLineString
	for i := partCount - 1; i >= 0 && len(points) > 0; i-- {
		start := number(afterBox + 8 + 4*i)
		if start >= len(points) {
			return nil
		}
		parts = append(parts, slices.Clip(points[start:]))
		points = points[:start]
	}
	if kind == line {
		return parts
	}
	return assemble(parts)
}

func shapePoints(content []byte, at, count int) []orb.Point {
	if at+16*count > len(content) {
		return nil
	}
	points := make([]orb.Point, count)
	for i := range points {
		for axis := range 2 {
			points[i][axis] = math.Float64frombits(binary.LittleEndian.Uint64(content[at+16*i+8*axis:]))
		}
	}
	return points
}

// assemble gives each hole to the smallest outer ring around it. Outer rings run clockwise, but
// some writers do not care, so a hole that lies in no ring is one itself.
func assemble(rings orb.MultiLineString) (polygons orb.MultiPolygon) {
	var holes []orb.Ring
	for _, ring := range slices.Backward(rings) {
		if orb.Ring(ring).Orientation() == orb.CW {
			polygons = append(polygons, orb.Polygon{orb.Ring(ring)})
		} else {
			holes = append(holes, orb.Ring(ring))
		}
	}
	bounds := make([]orb.Bound, len(polygons))
	for i, polygon := range polygons {
		bounds[i] = polygon.Bound()
	}
	for _, hole := range holes {
		around := -1
		for i, bound := range bounds {
			smaller := around < 0 || bounds[around].Contains(bound.Min) && bounds[around].Contains(bound.Max)
			if smaller && bound.Contains(hole[0]) && planar.RingContains(polygons[i][0], hole[0]) {
				around = i
			}
		}
		if around < 0 {
			polygons = append(polygons, orb.Polygon{hole})
		} else {
			polygons[around] = append(polygons[around], hole)
		}
	}
	return polygons
}
