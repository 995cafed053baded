package formats

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"hinomi/internal/base/phrase"
	"hinomi/internal/text/textfold"
)

type column int

const (
	latColumn column = iota
	lonColumn
	pointColumn // both in one cell
	codeColumn
	prefColumn
	countyColumn
	cityColumn
	wardColumn
	pathColumn // 東京都/新宿区/住吉町
	townColumn
	townKanaColumn
	chomeColumn
	koazaColumn
	blockColumn
	houseColumn
	lotColumn
	nameColumn
	kanaColumn
	stationColumn
	lineColumn
	addressColumn
	spotColumn
	categoryColumn

	// These have no role that a flag can name.
	branchColumn
	lotBranchColumn
	lotTwigColumn
	townIDColumn
	blockIDColumn
	houseIDColumn
	branchIDColumn
	lotIDColumn
	abolishedColumn
	historyColumn
	mainPointColumn
	hasHousesColumn
	koazaKanaColumn
	anyCodeColumn // which may be a serial number
	folderColumn
	columnCount
)

// roles are the words by which a flag names each column.
var roles = strings.Fields("lat lon point code pref county city ward path town town_kana chome koaza block house lot " +
	"name kana station line address spot category")

// headings lists the names of each column, best first, as textfold.Bare leaves them.
var headings = func() (all [columnCount][]string) {
	for c, names := range [columnCount]string{
		latColumn:       "緯度 latitude lat 北緯 代表点緯度 rep_lat rep_pnt_lat 緯度10進 ido y y座標 ycode point_y",
		lonColumn:       "経度 longitude lon lng long 東経 代表点経度 rep_lon rep_pnt_lon 経度10進 keido x x座標 xcode point_x",
		pointColumn:     "緯度経度 経度緯度 経緯度 座標 latlon latlng wkt coordinates",
		codeColumn:      "n03_007 city_code 市区町村コード 市町村コード 行政区域コード 全国地方公共団体コード 都道府県コード又は市区町村コード 団体コード lg_code key_code jcode",
		prefColumn:      "n03_001 pref_name 都道府県名 都道府県 prefecture pref ken",
		countyColumn:    "n03_003 郡名 county",
		cityColumn:      "n03_004 city_name 市区町村名 市区町村 市町村名 市町村 municipality city sikuchoson",
		wardColumn:      "n03_005 政令市区名 区名 ward",
		pathColumn:      "fullname",
		townColumn:      "town town_name 大字町丁目名 大字・丁目名 大字・町名 oaza_cho oaza_town_name 町丁目名 町丁目 町丁字名 町丁名 町字名 町字 町名 大字名 大字 s_name moji",
		townKanaColumn:  "town_kana oaza_cho_kana 大字町丁目名カナ 大字・町名_カナ 町丁目名カナ 町名カナ 町名よみ",
		chomeColumn:     "chome chome_name 丁目名 丁目",
		koazaColumn:     "koaza koaza_name 小字・通称名 小字名 小字",
		blockColumn:     "blk_num 街区符号 街区符号・地番 街区番号",
		houseColumn:     "rsdt_num 住居番号 基礎番号",
		lotColumn:       "prc_num1 地番1 地番",
		nameColumn:      "名称 施設名 施設名称 施設・場所名 設置施設名 name:ja name 名前 facility_name title label タイトル",
		kanaColumn:      "名称_カナ 施設名かな kana name_kana ふりがな よみ 読み よみがな かな",
		stationColumn:   "n02_005 駅名 station_name station",
		lineColumn:      "n02_003 路線名",
		addressColumn:   "住所 所在地 所在地_連結表記 address 設置住所 施設住所 設置先住所",
		spotColumn:      "設置位置 設置場所 installationPosition aed:location defibrillator:location",
		categoryColumn:  "小分類 種別 水利種別 施設種別 分類 種類 区分 category type emergency amenity",
		branchColumn:    "rsdt_num2 住居番号2",
		lotBranchColumn: "prc_num2 地番2",
		lotTwigColumn:   "prc_num3 地番3",
		townIDColumn:    "machiaza_id town_id 町字id",
		blockIDColumn:   "blk_id 街区id",
		houseIDColumn:   "rsdt_id addr_id 住居id",
		branchIDColumn:  "rsdt2_id addr2_id 住居2id",
		lotIDColumn:     "prc_id 地番id",
		abolishedColumn: "ablt_date 廃止日",
		historyColumn:   "更新後履歴フラグ",
		mainPointColumn: "代表フラグ",
		hasHousesColumn: "住居表示フラグ",
		koazaKanaColumn: "koaza_kana 小字名_カナ",
		anyCodeColumn:   "code コード",
		folderColumn:    folderHeading,
	} {
		for name := range strings.FieldsSeq(names) {
			all[c] = append(all[c], textfold.Bare(name))
		}
	}
	return all
}()

// Choice says which column has a role, where its heading does not.
type Choice struct {
	column  column
	heading string // or its number, from 1
}

// Choose checks a role. north and east are other words for lat and lon, for coordinates in metres.
func Choose(role, heading string) (Choice, error) {
	role = strings.NewReplacer("north", "lat", "east", "lon", "latitude", "lat", "longitude", "lon").Replace(textfold.Code(role))
	if !slices.Contains(roles, role) || strings.TrimSpace(heading) == "" {
		return Choice{}, phrase.Errorf("--column takes ROLE=NAME, where ROLE is north, east or one of: %s", strings.Join(roles, ", "))
	}
	return Choice{column(slices.Index(roles, role)), strings.TrimSpace(heading)}, nil
}

// layout says at which index of a row each column stands, or -1.
type layout struct {
	index    [columnCount]int
	registry Kind // what the table lists if it is the address registry's, or Unknown
}

var (
	remark = regexp.MustCompile(`\(.*\)|\[.*\]|【.*】`)
	// A heading such as 要配慮者利用施設名称 is a name too, unless it is that of an owner or a municipality.
	nameLike  = regexp.MustCompile(`(名称|(施設|場所|所|場|館|園|院|校|店|店舗|機関|建物)の?名)$`)
	otherName = regexp.MustCompile(`団体|法人|者名|市|町村|府県|管理|担当|所管`)
	oldDatum  = regexp.MustCompile(`(日本測地系|tokyo)($|[^2])|旧測地`)
)

// layoutOf prefers a heading as it stands to one with a remark, such as 緯度(世界測地系), and any datum to the old one.
func layoutOf(head *heading, chosen []Choice) (l layout) {
	whole := make([]string, len(head.names))
	short := make([]string, len(head.names))
	old := make([]string, len(head.names))
	for i, name := range head.names {
		folded := textfold.Fold(name)
		whole[i] = textfold.Bare(name)
		old[i] = strings.TrimSuffix(textfold.Bare(remark.ReplaceAllString(folded, "")), "世界測地系")
		if !oldDatum.MatchString(folded) {
			short[i] = old[i]
		}
	}
	for c := range l.index {
		l.index[c] = -1
		for _, found := range [][]string{whole, short, old} {
			for _, name := range headings[c] {
				if l.index[c] < 0 {
					l.index[c] = slices.Index(found, name)
				}
			}
		}
	}
	if !l.has(nameColumn) && !l.has(stationColumn) {
		l.index[nameColumn] = slices.IndexFunc(short, func(name string) bool { return nameLike.MatchString(name) && !otherName.MatchString(name) })
	}
	for _, choice := range chosen {
		l.choose(choice, whole)
	}
	l.registry = l.registryKind(whole)
	return l
}

// choose also takes the column from any role that it had by its heading.
func (l *layout) choose(choice Choice, names []string) {
	index := slices.Index(names, textfold.Bare(choice.heading))
	if number, err := strconv.Atoi(choice.heading); err == nil && index < 0 && number >= 1 && number <= len(names) {
		index = number - 1
	}
	for c := range l.index {
		if l.index[c] == index {
			l.index[c] = -1
		}
	}
	l.index[choice.column] = index
}

func (l *layout) has(columns ...column) bool {
	return !slices.ContainsFunc(columns, func(c column) bool { return l.index[c] < 0 })
}

// missing reports a column that was chosen and is not there.
func (l *layout) missing(chosen []Choice, names []string) error {
	for _, choice := range chosen {
		if !l.has(choice.column) {
			return phrase.Errorf("--column names %q, which is not among its columns: %s", choice.heading, listed(names))
		}
	}
	return nil
}

// fields is a row by column.
type fields [columnCount]string

func (l *layout) fields(cells []string) (row fields) {
	for c, index := range l.index {
		if index >= 0 && index < len(cells) {
			row[c] = oneLine(cells[index])
		}
	}
	return row
}

func oneLine(cell string) string {
	const most = 200 // characters
	odd := func(r rune) bool { return unicode.IsControl(r) || r == '\u00a0' || r == '\u2028' || r == '\ufffd' }
	if len(cell) > most || strings.ContainsFunc(cell, odd) {
		cell = textfold.OneLine(strings.NewReplacer("\u00a0", " ", "\ufffd", "〓").Replace(cell), most)
	}
	return strings.TrimSpace(cell)
}

func (f *fields) first(columns ...column) (text string) {
	for _, c := range columns {
		text = cmp.Or(text, f[c])
	}
	return text
}

// words leaves out a number: the census has codes under the names PREF and CITY.
func (f *fields) words(c column) string {
	if strings.Trim(f[c], "0123456789") == "" {
		return ""
	}
	if !strings.ContainsFunc(f[c], unicode.IsSpace) {
		return f[c]
	}
	return strings.Join(strings.Fields(f[c]), "")
}
