package formats

import (
	"regexp"
	"slices"
	"strings"

	"hinomi/internal/text/textfold"
)

type column int

const (
	latColumn column = iota
	lonColumn
	codeColumn
	prefColumn
	countyColumn
	cityColumn
	wardColumn
	townColumn
	townKanaColumn
	koazaColumn
	nameColumn
	kanaColumn
	stationColumn
	lineColumn
	addressColumn
	spotColumn
	categoryColumn
	aedColumn // any that only a list of AEDs has
	columnCount
)

// headers lists the names of each column, best first, as textfold.Bare leaves them.
var headers = func() (all [columnCount][]string) {
	for c, names := range [columnCount]string{
		latColumn:      "緯度 latitude lat 北緯 代表点緯度 緯度10進 y y座標 ycode",
		lonColumn:      "経度 longitude lon lng long 東経 代表点経度 経度10進 x x座標 xcode",
		codeColumn:     "n03_007 city_code 市区町村コード 市町村コード 行政区域コード 全国地方公共団体コード 都道府県コード又は市区町村コード 団体コード lg_code key_code code コード",
		prefColumn:     "n03_001 pref_name 都道府県名 都道府県 prefecture pref",
		countyColumn:   "n03_003 郡名 county",
		cityColumn:     "n03_004 city_name 市区町村名 市区町村 市町村名 市町村 municipality city",
		wardColumn:     "n03_005 政令市区名 区名 ward",
		townColumn:     "town town_name 大字町丁目名 大字・丁目名 大字・町丁目名 町丁目名 町丁目 町丁字名 町字名 町字 町名 s_name",
		townKanaColumn: "town_kana 大字町丁目名カナ 町丁目名カナ 町名カナ 町名よみ",
		koazaColumn:    "koaza 小字・通称名 小字名 小字",
		nameColumn:     "名称 施設名 施設名称 設置施設名 name:ja name 名前 facility_name title",
		kanaColumn:     "名称_カナ 施設名かな kana name_kana ふりがな よみ 読み よみがな かな",
		stationColumn:  "n02_005 駅名 station_name station",
		lineColumn:     "n02_003 路線名",
		addressColumn:  "住所 所在地 所在地_連結表記 address",
		spotColumn:     "設置位置 設置場所 installationPosition",
		categoryColumn: "小分類 種別 分類 category type",
		aedColumn:      "小児対応設備の有無 equipmentForChildren",
	} {
		for name := range strings.FieldsSeq(names) {
			all[c] = append(all[c], textfold.Bare(name))
		}
	}
	return all
}()

// layout says at which index of a row each column stands, or -1.
type layout [columnCount]int

var remark = regexp.MustCompile(`\(.*\)|\[.*\]`)

// layoutOf prefers a header as it stands to one with a remark, such as 緯度(世界測地系).
func layoutOf(names []string) (l layout) {
	whole, short := make([]string, len(names)), make([]string, len(names))
	for i, name := range names {
		whole[i] = textfold.Bare(name)
		short[i] = textfold.Bare(remark.ReplaceAllString(textfold.Fold(name), ""))
	}
	for c := range l {
		l[c] = -1
		for _, found := range [][]string{whole, short} {
			for _, name := range headers[c] {
				if l[c] < 0 {
					l[c] = slices.Index(found, name)
				}
			}
		}
	}
	return l
}

// record is a row by column.
type record [columnCount]string

func (l layout) record(cells []string) (row record) {
	for c, index := range l {
		if index >= 0 && index < len(cells) {
			row[c] = textfold.OneLine(strings.TrimSpace(strings.ReplaceAll(cells[index], "\u00a0", " ")), 200)
		}
	}
	if l[aedColumn] >= 0 {
		row[aedColumn] = "yes"
	}
	return row
}

func (r record) first(columns ...column) string {
	for _, c := range columns {
		if r[c] != "" {
			return r[c]
		}
	}
	return ""
}

// words leaves out a number: the census has codes under the names PREF and CITY.
func (r record) words(c column) string {
	if strings.Trim(r[c], "0123456789") == "" {
		return ""
	}
	return strings.Join(strings.Fields(r[c]), "")
}

func (r record) isAED() bool { return r[aedColumn] != "" }
