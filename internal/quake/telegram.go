package quake

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/width"

	"hinomi/internal/base/phrase"
	"hinomi/internal/base/textfile"
)

// MaxFile is the size in bytes of the largest telegram that is read.
const MaxFile = 8 << 20

// Kind is a family of telegrams. Those of one kind about one event are shown as one.
type Kind string

// The kinds.
const (
	Early     Kind = "early"     // VXSE43, 44 and 45
	Intensity Kind = "intensity" // VXSE51 and 53
	Tsunami   Kind = "tsunami"   // VTSE41
	Nankai    Kind = "nankai"    // VYSE50, 南海トラフ地震臨時情報, which concerns every center
)

// nationwide reports whether each telegram of the kind says all that is in force, and so replaces the last.
func (k Kind) nationwide() bool { return k == Tsunami || k == Nankai }

// Status tells a real telegram from an exercise.
type Status string

// The statuses.
const (
	Real  Status = "real"
	Drill Status = "drill" // 訓練
	Test  Status = "test"  // 試験
)

// Level is how grave a telegram is for a region.
type Level int

// The levels.
const (
	Nothing  Level = iota
	Notice         // a forecast below warning level, or a report
	Advisory       // 津波注意報
	Warning
	MajorWarning // 大津波警報
)

// The reasons for which a file is no telegram of ours.
var (
	ErrIncomplete = phrase.New("the file ends before the telegram does")
	ErrOtherKind  = phrase.New("it is of a kind that is not read")
)

// Telegram is what one file says.
type Telegram struct {
	Product   string // its title, by which its serial numbers run
	Kind      Kind
	Status    Status
	Events    []string // a tsunami may have several
	Serial    int      // 0 if it has none
	IssuedAt  time.Time
	Cancels   bool
	Corrects  bool
	Epicentre string
	Magnitude string
	Assumed   bool // the source is a placeholder (仮定震源要素), so that no magnitude is known
	Areas     []Area
}

// Area is what a telegram says of one region.
type Area struct {
	Code      string `json:"code"`
	Name      string `json:"name"`
	Level     Level  `json:"level"`
	Intensity string `json:"intensity,omitempty"` // "1" to "7", with "5-" and the like; empty if it is not given
	OrMore    bool   `json:"or_more,omitempty"`
	Height    string `json:"height,omitempty"` // of a tsunami, in the Agency's words
}

var intensities = []string{"0", "1", "2", "3", "4", "5-", "5+", "6-", "6+", "7"}

// severity orders what can be said of a region.
func (a Area) severity() int { return 100*int(a.Level) + slices.Index(intensities, a.Intensity) + 1 }

type named struct{ Name, Code string }

type report struct {
	XMLName xml.Name `xml:"Report"`
	Control struct{ Title, DateTime, Status string }
	Head    struct{ Title, EventID, InfoType, Serial string }
	Body    struct {
		Earthquake []struct {
			Epicentre string `xml:"Hypocenter>Area>Name"`
			Magnitude string
			Condition string
		}
		Nankai   named `xml:"EarthquakeInfo>InfoSerial"`
		Forecast []struct {
			named
			Kind string `xml:"Category>Kind>Code"`
			From string `xml:"ForecastInt>From"`
			To   string `xml:"ForecastInt>To"`
		} `xml:"Intensity>Forecast>Pref>Area"`
		Observation []struct {
			named
			MaxInt string
		} `xml:"Intensity>Observation>Pref>Area"`
		Tsunami []struct {
			Area   named
			Kind   string `xml:"Category>Kind>Code"`
			Height struct {
				Description string `xml:"description,attr"`
			} `xml:"MaxHeight>TsunamiHeight"`
		} `xml:"Tsunami>Forecast>Item"`
	}
}

func tidy(text string) string { return strings.TrimSpace(width.Fold.String(text)) }

// Parse reads a telegram. It is recognised by its title, whatever the file is called.
func Parse(raw []byte) (t Telegram, err error) {
	r, err := decode(raw)
	if err != nil {
		return t, err
	}
	t.Product = tidy(r.Control.Title)
	t.Events = strings.Fields(tidy(r.Head.EventID))
	switch {
	case strings.HasPrefix(t.Product, "緊急地震速報("):
		t.Kind = Early
	case t.Product == "震源・震度に関する情報", t.Product == "震度速報":
		t.Kind = Intensity
	case t.Product == "南海トラフ地震臨時情報":
		t.Kind = Nankai
	case strings.HasPrefix(t.Product, "津波警報・注意報・予報"):
		t.Kind = Tsunami
	default:
		return t, phrase.Errorf("%w: %.40q", ErrOtherKind, t.Product)
	}
	// Whatever is not plainly an exercise is taken for real.
	t.Status = cmp.Or(map[string]Status{"訓練": Drill, "試験": Test}[tidy(r.Control.Status)], Real)
	t.Cancels = tidy(r.Head.InfoType) == "取消"
	t.Corrects = tidy(r.Head.InfoType) == "訂正"
	t.Serial, _ = strconv.Atoi(tidy(r.Head.Serial))
	t.IssuedAt, err = time.Parse(time.RFC3339, tidy(r.Control.DateTime))
	if err != nil {
		return t, phrase.Errorf("its Control/DateTime %.40q is not a time with a zone", r.Control.DateTime)
	}
	if len(t.Events) == 0 {
		return t, phrase.New("it has no EventID")
	}
	if quakes := r.Body.Earthquake; len(quakes) > 0 {
		t.Epicentre = tidy(quakes[0].Epicentre)
		t.Assumed = tidy(quakes[0].Condition) == "仮定震源要素"
		if magnitude := tidy(quakes[0].Magnitude); !t.Assumed && strings.Trim(magnitude, "0123456789.") == "" { // else NaN
			t.Magnitude = magnitude
		}
	}
	t.Areas = r.areas()
	if t.Kind == Nankai {
		t.Areas = []Area{r.nankai()}
	}
	return t, nil
}

func decode(raw []byte) (r report, err error) {
	if len(raw) > MaxFile {
		return r, phrase.New("it is larger than 8 MiB")
	}
	text, err := textfile.Decode(raw)
	if err != nil { // as when it has been cut inside a character, or has a stray byte
		text = strings.ToValidUTF8(string(raw), "\ufffd")
	}
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	err = decoder.Decode(&r)
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); errors.Is(err, io.EOF) || ok && strings.Contains(syntax.Msg, "unexpected EOF") {
		return r, ErrIncomplete
	} else if err != nil {
		return r, phrase.Errorf("it is not one of the Agency's XML telegrams: %.120s", err.Error())
	}
	return r, nil
}

func intensityOf(text string) string {
	text = tidy(text)
	if slices.Contains(intensities, text) {
		return text
	}
	return ""
}

func (r report) areas() (areas []Area) {
	add := func(of named, area Area) {
		area.Code = tidy(of.Code)
		area.Name = tidy(of.Name)
		areas = append(areas, area)
	}
	for _, f := range r.Body.Forecast {
		area := Area{Level: Notice, Intensity: cmp.Or(intensityOf(f.To), intensityOf(f.From)), OrMore: tidy(f.To) == "over"}
		if strings.HasPrefix(tidy(f.Kind), "1") { // 10, 11 and 19
			area.Level = Warning
		}
		add(f.named, area)
	}
	for _, o := range r.Body.Observation {
		add(o.named, Area{Level: Notice, Intensity: intensityOf(o.MaxInt)})
	}
	for _, item := range r.Body.Tsunami {
		level, known := map[string]Level{
			"00": Nothing, "50": Nothing, "60": Nothing, "71": Notice, "72": Notice, "73": Notice, "62": Advisory, "52": MajorWarning, "53": MajorWarning,
		}[tidy(item.Kind)]
		if !known { // 51, or a code that is newer than we are
			level = Warning
		}
		add(item.Area, Area{Level: level, Height: tidy(item.Height.Description)})
	}
	return areas
}

// nankai returns the keyword of a Nankai Trough telegram as an area's name.
func (r report) nankai() Area {
	_, inTitle, _ := strings.Cut(strings.TrimSuffix(tidy(r.Head.Title), ")"), "(")
	area := Area{Name: cmp.Or(tidy(r.Body.Nankai.Name), inTitle), Level: Advisory} // 巨大地震注意, or a keyword that is newer than we are
	switch area.Name {
	case "巨大地震警戒":
		area.Level = Warning
	case "調査中":
		area.Level = Notice
	case "調査終了":
		area.Level = Nothing
	}
	return area
}
