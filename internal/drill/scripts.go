package drill

import (
	"slices"
	"strings"

	"hinomi/internal/gateway"
	"hinomi/session/wire"
)

// The people and addresses are invented, and the coordinates lie in the drill town.

var (
	yes  = []string{"はい", "ある", "yes"}
	no   = []string{"いいえ", "ない", "no"}
	home = wire.Point{Latitude: 33.20410, Longitude: 136.60230}
)

func fact(cues, japanese, english string, options ...string) Fact {
	return Fact{strings.Fields(cues), Line{japanese, english}, options}
}

func invitation(service wire.Service, uid string, person wire.Person, locations ...wire.Location) wire.Invitation {
	person.Address, person.Home = "架空県見本市さくら町 1-2-3", home
	return wire.Invitation{
		Mode: wire.Emergency, Secure: true, Rescuee: wire.Self, Service: service, Language: "ja",
		UserAgent: "Mozilla/5.0 (Linux; Android 14)", Locations: append([]wire.Location{}, locations...),
		Caller: wire.Caller{
			Region: "mihon", UID: uid, Email: uid + "@example.jp", LastModified: "2025-04-01T09:00:00+0900",
			Person: person, Contacts: []wire.Contact{}, HomeCenter: wire.Center{Name: "見本市消防局", Tel: "0300000119"},
		},
	}
}

func at(provider wire.Provider, north, east, accuracy float64, memo string) wire.Location {
	point := wire.Point{Latitude: home.Latitude + north, Longitude: home.Longitude + east}
	return wire.Location{Provider: provider, Point: point, Accuracy: accuracy, Memo: memo}
}

// ChestPain is a man who calls an ambulance for himself.
func ChestPain() Script {
	script := Script{
		Invitation: invitation(wire.Ambulance, "ichiro",
			wire.Person{Name: "見本 一郎", Kana: "ミホン イチロウ", Sex: "male", Birthday: "1958-03-09", Tel: "0300000000"},
			at(wire.GPS, 0.0068, 0.0084, 50, "3階 302号室"), at(wire.Network, 0.0064, 0.0079, 300, "")),
		Opening:   Line{"胸 痛い 30分前から", "Chest hurts. Since 30 minutes"},
		Taps:      strings.Fields("ambulance_self self building near_building not_stopping hard cold_sweat alert chest_pain elderly heart unlocked"),
		BetterFix: at(wire.GPS, 0.0072, 0.0089, 15, ""),
		Facts: []Fact{
			fact("鍵 かぎ ドア 玄関 door lock", "鍵 開いている", "The door is open", append([]string{"開いている"}, yes...)...),
			fact("苦し くるし hard trouble", "苦しい", "Hard to breathe", append([]string{"苦しい"}, yes...)...),
			fact("息 呼吸 いき breath", "息 苦しい", "Hard to breathe", "苦しい"),
			fact("汗 あせ 顔 sweat pale", "汗 たくさん", "Sweating a lot", yes...),
			fact("意識 いしき conscious awake", "意識 ある", "I am awake", yes...),
			fact("歩 動 walk move", "歩く 無理", "I cannot walk", no...),
			fact("一人 ひとり alone", "一人", "I am alone", yes...),
			fact("病気 持病 薬 くすり illness medic history", "心臓 病気。薬 飲んでいる", "Heart trouble. I take pills", yes...),
			fact("歳 年齢 いくつ old age", "昭和33年 生まれ", "Born in 1958"),
			fact("名前 なまえ name", "見本 一郎", "Ichiro Mihon"),
			fact("どこ 場所 住所 ばしょ where address place", "友達の家。見本ハイツ 302", "A friend's flat. Mihon Heights 302", yes...),
			fact("いつ when long", "30分前から", "Since 30 minutes"),
			fact("どう 痛 いた what hurt pain", "胸 真ん中 痛い", "Pain in the middle of my chest", yes...),
		},
	}
	script.Invitation.Caller.Contacts = []wire.Contact{{Name: "見本 春子", Kana: "ミホン ハルコ", Relation: "妻", Tel: "0300000001"}}
	return script
}

// KitchenFire is a woman whose kitchen is burning.
func KitchenFire() Script {
	atHome := at(wire.Preset, 0, 0, 0, "2階建ての家")
	atHome.Name = wire.HomeName
	return Script{
		Invitation: invitation(wire.Fire, "hanako",
			wire.Person{Name: "見本 花子", Kana: "ミホン ハナコ", Sex: "female", Birthday: "1984-11-23", Fax: "0300000002"}, atHome),
		Opening: Line{"台所 火事 煙 たくさん", "Fire in the kitchen. Much smoke"},
		Taps:    strings.Fields("fire there home house first_floor nobody_trapped got_out nobody_hurt"),
		Photo:   burningPan,
		Facts: []Fact{
			fact("遅れ 残 中に 誰 だれ trapped inside anyone", "中 誰も いない", "Nobody is inside", append([]string{"いない"}, no...)...),
			fact("けが 怪我 hurt injur", "けが ない", "I am not hurt", no...),
			fact("逃 にげ 外 out safe", "いま 外", "I am outside now", yes...),
			fact("階 floor", "1階", "Ground floor", "1階"),
			fact("どこ 場所 住所 where address", "自宅。さくら町 1-2-3", "At home. Sakura-machi 1-2-3", yes...),
			fact("何 なに どう 燃 what burn", "鍋の油 燃えている", "Oil in a pan is burning"),
		},
	}
}

// FatherCollapsed is a call about someone else, which a neighbour transfers to us.
func FatherCollapsed() Script {
	script := Script{
		Invitation: invitation(wire.Ambulance, "jiro",
			wire.Person{Name: "見本 次郎", Kana: "ミホン ジロウ", Sex: "male", Birthday: "1979-06-02"}, at(wire.GPS, -0.0041, 0.0152, 20, "公園の入口")),
		History: []gateway.Earlier{{Center: answering, Text: "119番です。どうしましたか？"}, {Text: "父 倒れた"}, {Center: answering, Text: "近くの消防につなぎます。"}},
		Opening: Line{"父 動かない 早く", "My father is not moving. Hurry"},
		Taps:    strings.Fields("ambulance_other other outdoors near_outdoors lifeless not_breathing unresponsive elderly aed_here heart"),
		Facts: []Fact{
			fact("息 呼吸 意識 反応 breath conscious respon", "息 ない。動かない", "Not breathing. Not moving", no...),
			fact("どこ 場所 住所 where address", "さくら公園 入口", "At the gate of Sakura Park", yes...),
			fact("歳 年齢 old age", "父 78歳", "He is 78"),
		},
	}
	script.Invitation.Rescuee, script.Invitation.ReferredBy, script.Invitation.ReferMemo = wire.ThirdParty, answering, "救急。父親が倒れた。現場は見本市の公園。"
	return script
}

// Visitor is an English speaker who has not said what kind of help she needs.
func Visitor() Script {
	script := Script{
		Invitation: invitation(wire.Other, "jane", wire.Person{Name: "Jane Sample", Sex: "female", Birthday: "1996-08-15"}, at(wire.Network, 0.0033, -0.0061, 300, "")),
		Opening:    Line{"手を切った", "I cut my hand badly"},
		Taps:       strings.Fields("ambulance_self self building near_building not_stopping not_hard pale alert bleeding adult no_illness will_unlock"),
		Facts:      []Fact{fact("どこ 場所 住所 where address building", "見本ホテル 410", "Mihon Hotel, room 410", yes...)},
	}
	script.Invitation.Language, script.Invitation.UserAgent = "en", "Mozilla/5.0 (iPhone)"
	return script
}

// AcrossTheRiver is a crash in the neighbour's area, first located near the border.
func AcrossTheRiver() Script {
	script := Script{
		Invitation: invitation(wire.Other, "saburo",
			wire.Person{Name: "見本 三郎", Kana: "ミホン サブロウ", Sex: "male", Birthday: "1992-10-30"}, at(wire.GPS, -0.0006, -0.0089, 120, "")),
		Opening:   Line{"車 ぶつかった 橋のそば", "Two cars crashed by the bridge"},
		Taps:      strings.Fields("rescue outdoors near_outdoors traffic someone_hurt one"),
		BetterFix: at(wire.GPS, -0.0007, -0.0101, 15, ""),
		Facts:     []Fact{fact("どこ 場所 住所 where address", "境目川の橋 西側", "West end of the bridge", yes...)},
	}
	return script
}

// Around moves a script out of the drill town, by the shift that brings ChestPain's last fix to scene.
func (s Script) Around(scene wire.Point) Script {
	origin := ChestPain().BetterFix.Point
	move := func(point *wire.Point) {
		if *point != (wire.Point{}) {
			point.Latitude, point.Longitude = point.Latitude+scene.Latitude-origin.Latitude, point.Longitude+scene.Longitude-origin.Longitude
		}
	}
	s.Invitation.Locations = slices.Clone(s.Invitation.Locations)
	for i := range s.Invitation.Locations {
		move(&s.Invitation.Locations[i].Point)
	}
	move(&s.Invitation.Caller.Person.Home)
	move(&s.BetterFix.Point)
	return s
}

// LineTest is a gateway operator's test call, with no location.
func LineTest() Script {
	script := Script{
		Invitation: invitation(wire.Other, "shiken", wire.Person{Name: "試験 太郎", Kana: "シケン タロウ", Sex: "male", Birthday: "1990-01-01"}),
		Opening:    Line{"試験通報です。この文は読めますか", "This is a test call. Can you read this?"},
		Facts:      []Fact{{Cues: []string{""}, Answer: Line{"こちらも読めています。終話してください", "I can read you too. Please end the call"}, Options: yes}},
	}
	script.Invitation.Test = 1
	return script
}
