package words

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"time"

	"golang.org/x/text/language"
	"golang.org/x/text/language/display"
	"golang.org/x/text/width"

	"hinomi/internal/text/textfold"
	"hinomi/session"
	"hinomi/session/wire"
)

// Name returns the caller's name or number, or says that there is none.
func (l Lang) Name(call *session.Call) string {
	if v := call.Voice; v != nil && v.Number == "" && v.IMSI != "" {
		return l.T("緊急ローミング", "Emergency roaming")
	} else if v != nil {
		return cmp.Or(Phone(call.Voice.Number), l.T("番号なし", "No number"))
	}
	person := call.Invitation.Caller.Person
	return cmp.Or(person.Name, person.Kana, l.T("氏名不明", "Name unknown"))
}

// AgeAndSex returns the caller's age on the day of the call, and their sex, as far as they are known.
func (l Lang) AgeAndSex(call *session.Call) string {
	person := call.Invitation.Caller.Person
	var age, sex string
	if years, known := ageAt(person.Birthday, call.RangAt); known {
		age = fmt.Sprintf(l.T("%d歳", "age %d"), years)
	}
	switch person.Sex {
	case "male":
		sex = l.T("男性", "male")
	case "female":
		sex = l.T("女性", "female")
	}
	return strings.TrimSpace(age + " " + sex)
}

func ageAt(birthday string, at time.Time) (years int, known bool) {
	birthday, _, _ = strings.Cut(width.Fold.String(birthday), "T")
	for _, layout := range []string{"2006-1-2", "2006/1/2", "20060102"} {
		if born, err := time.Parse(layout, birthday); err == nil {
			at = at.In(wire.JST())
			years = at.Year() - born.Year()
			if at.Format("0102") < born.Format("0102") {
				years--
			}
			return years, years >= 0 && years <= 125
		}
	}
	return 0, false
}

// Only these prefixes fix where the hyphens go. Other area codes vary in length.
var knownNumber = regexp.MustCompile(`^(0[5789]0|0[36])(\d{4})(\d{4})$`)

// Phone adds hyphens to a number where their place is certain.
func Phone(number string) string { return knownNumber.ReplaceAllString(number, "$1-$2-$3") }

// Language names a language by its code.
func (l Lang) Language(code string) string {
	namer := display.Japanese.Languages()
	if l == English {
		namer = display.English.Languages()
	}
	if base, err := language.ParseBase(code); err == nil {
		return cmp.Or(namer.Name(base), code)
	}
	return code
}

// Device tells a smartphone from a feature phone, on which typing is slow (9.11).
func (l Lang) Device(userAgent string) string {
	has := func(marks ...string) bool { return textfold.HoldsAny(userAgent, marks) }
	switch {
	case userAgent == "":
		return l.T("機種不明", "Unknown device")
	case has("iPad"):
		return l.T("タブレット（iPad）", "Tablet (iPad)")
	case has("iPhone"):
		return l.T("スマートフォン（iPhone）", "Smartphone (iPhone)")
	case has("Windows Phone"):
		return l.T("スマートフォン（Windows Phone）", "Smartphone (Windows Phone)")
	case has("Android"):
		return l.T("スマートフォン（Android）", "Smartphone (Android)")
	case has("DoCoMo/", "UP.Browser", "KDDI-", "SoftBank/", "Vodafone/", "J-PHONE/", "WILLCOM"):
		return l.T("携帯電話（ガラケー）", "Feature phone")
	}
	return l.T("その他のブラウザ", "Other browser")
}

func (l Lang) reach(tel, fax, email string) string {
	if tel != "" {
		tel = l.T("電話 ", "Tel ") + Phone(tel)
	}
	if fax != "" {
		fax = "FAX " + Phone(fax)
	}
	return Join(tel, fax, email)
}

// Profile returns what the caller has registered. centerName gives a center's name from its identifier.
func (l Lang) Profile(call *session.Call, centerName func(id string) string) []Fact {
	if call.Voice != nil {
		return l.voiceProfile(call)
	}
	caller := call.Invitation.Caller
	var facts []Fact
	add := func(label, value, note string) {
		if value != "" {
			facts = append(facts, Fact{Label: label, Value: value, Note: note})
		}
	}
	add(l.T("自宅", "Home"), caller.Person.Address, l.T("登録された住所です。現場とは限りません", "As registered; not necessarily the scene"))
	add(l.T("生年月日", "Born"), Join(caller.Person.Birthday, l.AgeAndSex(call)), "")
	add(l.T("連絡先", "Contact"), l.reach(caller.Person.Tel, caller.Person.Fax, caller.Email), "")
	for _, contact := range caller.Contacts {
		name := contact.Name
		if contact.Relation != "" {
			name += fmt.Sprintf(l.T("（%s）", " (%s)"), contact.Relation)
		}
		add(l.T("緊急連絡先", "Next of kin"), Join(name, l.reach(contact.Tel, contact.Fax, contact.Email)), contact.Kana)
	}
	add(l.T("登録消防", "Home center"), Join(cmp.Or(caller.HomeCenter.Name, centerName(caller.Region)), Phone(caller.HomeCenter.Tel)), "")
	insecure := ""
	if !call.Invitation.Secure {
		insecure = l.T("暗号化されていない通報です", "The caller's connection is not encrypted")
	}
	add(l.T("端末", "Phone"), l.Device(call.Invitation.UserAgent), insecure)
	add(l.T("言語", "Language"), l.Language(call.Invitation.Language), "")
	return facts
}
