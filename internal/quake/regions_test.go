package quake

import (
	"slices"
	"strings"
	"testing"

	"hinomi/internal/text/japan"
)

func TestAPrefectureCoversItsRegionsAndCoastsWhateverTheyAreCalled(t *testing.T) {
	for _, c := range []struct {
		prefecture string
		kind       Kind
		area       Area
		want       bool
	}{
		{"東京都", Tsunami, Area{Code: "320", Name: "伊豆諸島"}, true},
		{"東京都", Intensity, Area{Code: "320", Name: "群馬県北部"}, false},
		{"東京都", Early, Area{Code: "358", Name: "八丈島"}, true},
		{"北海道", Intensity, Area{Code: "167", Name: "根室地方南部"}, true},
		{"熊本県", Tsunami, Area{Code: "712", Name: "有明・八代海"}, true},
		{"京都府", Tsunami, Area{Code: "312", Name: "東京湾内湾"}, false},
	} {
		if got := (Regions{[]string{c.prefecture}, []string{c.prefecture}}).Covers(c.kind, c.area); got != c.want {
			t.Errorf("%s and %s: %v", c.prefecture, c.area.Name, got)
		}
	}
}

func TestRegionsAndCoastsComeFromTheMunicipalities(t *testing.T) {
	for list, want := range map[string]string{
		"大阪府大阪市":   "大阪府北部 大阪府",
		"13361":    "伊豆大島 伊豆諸島",
		"奈良市":      "奈良県",
		"府中市 福山市":  "広島県南東部 広島県",
		"横浜市 架空の市": "神奈川県東部 東京湾内湾 相模湾・三浦半島",
	} {
		regions := Regions{}.OrDerived(strings.Fields(list))
		if got := strings.Join(slices.Concat(regions.Land, regions.Coasts), " "); got != want {
			t.Errorf("%s gives %s", list, got)
		}
	}
	if regions := (Regions{Land: []string{"622"}}).OrDerived([]string{"高知市"}); regions.Land[0] != "622" || regions.Coasts[0] != "高知県" {
		t.Errorf("got %v", regions)
	}
}

func TestEveryMunicipalityHasARegion(t *testing.T) {
	for _, m := range japan.Municipalities() {
		northernTerritories := m.Code >= "01695" && m.Code <= "01700"
		if !northernTerritories && !slices.ContainsFunc(landRegions(), func(r region) bool { return slices.Contains(r.municipalities, m.Code) }) {
			t.Errorf("%v has none", m)
		}
	}
}

func TestAnEntryThatIsNotThereIsNamedWithTheNearest(t *testing.T) {
	unknown := Regions{Land: []string{"６２２", "東京都２３区", "愛媛県南与", "宇和島市"}, Coasts: []string{"長野県", "伊豆諸島", "相模湾"}}.Unknown()
	if len(unknown) != 4 || !slices.Contains(unknown[0].Nearest, "622 愛媛県南予") || unknown[1].Nearest[0] != "622 愛媛県南予" ||
		!slices.Contains(unknown[3].Nearest, "330 相模湾・三浦半島") {
		t.Errorf("got %+v", unknown)
	}
}
