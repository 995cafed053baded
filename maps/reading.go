package maps

import (
	"regexp"
	"strconv"
	"strings"

	"hinomi/internal/text/textfold"
	"hinomi/maps/internal/formats"
)

var (
	lastNumber = regexp.MustCompile(`\s*(\d{1,2})(?:ちょうめ)?$`)
	anyNumber  = regexp.MustCompile(`\d{1,2}`)
	digitWords = strings.Split("・いち・に・さん・よん・ご・ろく・なな・はち・きゅう", "・")
	beforeCho  = regexp.MustCompile(`(?:ち|(じゅ)う)$`)
)

// readingOf turns the data's キュウタロウマチ 1 into きゅうたろうまちいっちょうめ.
func readingOf(town formats.Feature) string {
	kana := textfold.Fold(town.Kana)
	if strings.HasPrefix(town.Name, "大字") {
		kana = strings.TrimPrefix(kana, "おおあざ")
	} else if strings.HasPrefix(town.Name, "字") {
		kana = strings.TrimPrefix(kana, "あざ")
	}
	if parts := lastNumber.FindStringSubmatch(kana); parts != nil {
		kana = strings.TrimSuffix(kana, parts[0])
		number := beforeCho.ReplaceAllString(numberWord(parts[1]), "${1}っ")
		switch {
		case strings.HasSuffix(town.Name, "丁目"):
			kana += number + "ちょうめ"
		case strings.HasSuffix(town.Name, "丁"):
			kana += number + "ちょう"
		default:
			return "" // the number counts something whose reading we do not have
		}
	}
	return strings.Join(strings.Fields(anyNumber.ReplaceAllStringFunc(kana, numberWord)), "")
}

func numberWord(digits string) (word string) {
	number, _ := strconv.Atoi(digits) // the patterns have only digits
	if number >= 20 {
		word = digitWords[number/10]
	}
	if number >= 10 {
		word += "じゅう"
	}
	return word + digitWords[number%10]
}
