package textfold

import (
	"strings"
	"sync"
	"unicode"
)

// variantGroups lists kanji that stand for each other in names and addresses, the usual form first.
// Compatibility ideographs are not here where Fold already evens them out.
const variantGroups = `高髙 崎﨑嵜碕㟢 島嶋嶌嶹 沢澤 斉斎齊齋 辺邊邉 浜濱濵 広廣 国國圀 桜櫻 吉𠮷 土𡈽 徳德 恵惠 栄榮 柳栁 滝瀧 竜龍
	関關 富冨 峰峯 館舘 桑桒 野埜 淵渕渊 桧檜 薮藪籔 条條 蔵藏 真眞 寿壽 実實 万萬 与與 円圓 学學 会會 亀龜 塩鹽 黒黑 横橫
	瀬瀨 頼賴 来來 礼禮 豊豐 宝寶 穂穗 増增 曽曾 荘莊 浅淺 渋澁澀 児兒 権權 県縣 区區 駅驛 厳嚴 岩巖巌 岳嶽 鉄鐵 伝傳 灯燈
	当當 稲稻 内內 売賣 仏佛 弁辨瓣辯 弥彌 薬藥 遥遙 楽樂 涼凉 緑綠 郎郞 船舩 杉杦 松枩柗 秋穐龝 草艸 槙槇 尭堯 彦彥 清淸
	青靑 静靜 聡聰 寛寬 薫薰 勲勳 恒恆 将將 亜亞 悦悅 篭籠 竈竃 鴎鷗 鯵鰺 諌諫 芦蘆 蛍螢 麹麴 屏屛 剣劍剱劔釼
	原厡 橋𣘺槗 昇曻 戸戶 温溫 縄繩 台臺 対對 団團 図圖 鶴靏靎 双雙 祢禰 祷禱 舗舖鋪`

// variants maps each kanji of variantGroups to its whole group.
var variants = sync.OnceValue(func() map[rune][]rune {
	groups := map[rune][]rune{}
	for group := range strings.FieldsSeq(variantGroups) {
		for _, r := range group {
			groups[r] = []rune(group)
		}
	}
	return groups
})

// Loose is Bare with every variant kanji in its usual form, so that a search for 高橋 finds 髙橋.
func Loose(text string) string { return UsualKanji(Bare(text)) }

// UsualKanji writes every variant kanji in its usual form, and drops variation selectors.
func UsualKanji(text string) string {
	groups := variants()
	return strings.Map(func(r rune) rune {
		if group := groups[r]; group != nil {
			return group[0]
		} else if unicode.Is(unicode.Variation_Selector, r) {
			return -1
		}
		return r
	}, text)
}

// Glob returns the pattern with which SQLite's GLOB finds text in any of its variant spellings, and whether it has any.
func Glob(text string) (pattern string, varies bool) {
	var built strings.Builder
	for _, r := range UsualKanji(text) {
		switch group := variants()[r]; {
		case group != nil:
			built.WriteString("[" + string(group) + "]")
			varies = true
		case r == '*' || r == '?' || r == '[':
			built.WriteString("[" + string(r) + "]")
		default:
			built.WriteRune(r)
		}
	}
	return "*" + built.String() + "*", varies
}
