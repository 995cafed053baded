package country

import (
	"encoding/binary"
	"math"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go4.org/netipx"
	"golang.org/x/text/width"

	"hinomi/internal/base/phrase"
	"hinomi/internal/base/textfile"
)

const maxFile = 128 << 20

// entry is a line of the file.
type entry struct {
	addresses netipx.IPRange
	inJapan   bool
}

// Load reads a registry's delegation file, or a list of ranges. In a list, a range with no country is Japan's.
func Load(path string) (*Table, error) {
	text, err := textfile.Read(path, maxFile)
	if err != nil {
		return nil, err
	}
	table, err := parse(text)
	if err != nil {
		return nil, phrase.Errorf("%s: %w", path, err)
	}
	return table, nil
}

// A line with something like an address must be read. Any other is a title or a heading.
var likeAnAddress = regexp.MustCompile(`\d+\.\d+\.\d+\.|::|(?:[0-9a-f]+:){3}`)

func parse(text string) (table *Table, err error) {
	var japan netipx.IPSetBuilder
	table = new(Table)
	lines := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.ToLower(width.Fold.String(text)))
	for i, line := range strings.Split(lines, "\n") {
		line, _, _ = strings.Cut(line, "#")
		e, ok := readLine(line)
		if !ok && likeAnAddress.MatchString(line) {
			return nil, phrase.Errorf("line %d: %.80q is neither a range of addresses nor a registry's record", i+1, line)
		}
		if ok && e.inJapan {
			japan.AddRange(e.addresses)
			table.HasIPv4 = table.HasIPv4 || e.addresses.From().Is4()
			table.HasIPv6 = table.HasIPv6 || e.addresses.From().Is6()
		}
	}
	if !table.HasIPv4 && !table.HasIPv6 {
		return nil, phrase.New("it has no range in Japan (JP), so every call would be refused")
	}
	table.japan, err = japan.IPSet()
	return table, err
}

func readLine(line string) (e entry, ok bool) {
	cells := strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune("|,;、\t \u00a0\"-–−~〜", r) })
	kind := slices.IndexFunc(cells, func(cell string) bool { return cell == "ipv4" || cell == "ipv6" })
	if kind > 0 && len(cells) > kind+2 && !strings.ContainsAny(strings.Join(cells[:kind], "")+cells[kind+2], ".:") {
		e = entry{delegated(cells[kind+1], cells[kind+2]), cells[kind-1] == "jp"}
	} else {
		e = listed(cells)
	}
	return e, e.addresses.IsValid()
}

// delegated reads a registry's start and size, which counts addresses for IPv4 and is the prefix's length for IPv6.
func delegated(start, size string) (addresses netipx.IPRange) {
	first, err := netip.ParseAddr(start)
	count, _ := strconv.ParseUint(size, 10, 32)
	if err != nil || count == 0 {
		return addresses
	}
	if first.Is6() {
		return netipx.RangeOfPrefix(netip.PrefixFrom(first, int(count)))
	}
	end := uint64(binary.BigEndian.Uint32(first.AsSlice())) + count - 1
	if end > math.MaxUint32 {
		return addresses
	}
	last, _ := netip.AddrFromSlice(binary.BigEndian.AppendUint32(nil, uint32(end)))
	return netipx.IPRangeFrom(first, last)
}

// listed reads a prefix, one address or two, with any other cells around them. If there are such, one must name Japan.
func listed(cells []string) (e entry) {
	var ends []netip.Addr
	var others []string
	for _, cell := range cells {
		prefix, notPrefix := netip.ParsePrefix(cell)
		address, notAddress := netip.ParseAddr(cell)
		switch {
		case notPrefix == nil:
			whole := netipx.RangeOfPrefix(prefix)
			ends = append(ends, whole.From(), whole.To())
		case notAddress == nil:
			ends = append(ends, address)
		case likeAnAddress.MatchString(cell):
			return e
		default:
			others = append(others, cell)
		}
	}
	if len(ends) == 0 || len(ends) > 2 {
		return e
	}
	slices.SortFunc(ends, netip.Addr.Compare)
	namesJapan := func(cell string) bool {
		return slices.Contains([]string{"jp", "jpn", "japan", "日本"}, strings.Trim(cell, ".。'()"))
	}
	return entry{netipx.IPRangeFrom(ends[0], ends[len(ends)-1]), len(others) == 0 || slices.ContainsFunc(others, namesJapan)}
}
