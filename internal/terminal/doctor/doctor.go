// Package doctor checks what a terminal needs, and says how to mend what is amiss.
package doctor

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"os"
	"strings"

	"hinomi/client"
	"hinomi/internal/base/phrase"
	"hinomi/internal/config"
	"hinomi/internal/hub/member"
	"hinomi/internal/render/glyphs"
	"hinomi/internal/terminal/audio"
	"hinomi/internal/terminal/desk"
	"hinomi/internal/terminal/mapdata"
	"hinomi/internal/text/furigana"
	"hinomi/internal/text/words"
	"hinomi/internal/triage/cards"
	"hinomi/internal/triage/signs"
	"hinomi/maps"
)

// Grade is how a check came out.
type Grade int

// The grades.
const (
	Good Grade = iota
	Skipped
	Warning // calls can be taken
	Failed  // they cannot, or they would not be heard or recorded
)

// Finding is the result of one check.
type Finding struct {
	Name  string
	Grade Grade
	Found string
	Mend  string
}

// Doctor holds what is to be checked.
type Doctor struct {
	words.Lang
	Settings *config.Config
	Fault    error // in reading them
	Offline  bool
	// Running is the state of the terminal that asks, if one does. Nothing is then dialled or played, as that could disturb a call.
	Running *desk.Snapshot
}

// Examine yields the findings as they come.
func (d Doctor) Examine(ctx context.Context) iter.Seq[Finding] {
	return func(yield func(Finding) bool) {
		var line *line
		for _, check := range []struct {
			name string
			run  func() Finding
		}{
			{d.T("設定", "Settings"), d.settings},
			{d.T("証明書", "Certificate"), func() Finding {
				line = d.dial(ctx)
				return d.certificate(line)
			}},
			{d.T("回線", "Link"), func() Finding { return d.link(line) }},
			{d.T("音", "Sound"), d.sound},
			{d.T("フォント", "Fonts"), d.fonts},
			{d.T("地図", "Maps"), func() Finding { return d.maps(ctx) }},
			{d.T("ディスク", "Disk"), func() Finding { return d.disk(ctx) }},
		} {
			finding := check.run()
			finding.Name = check.name
			if !yield(finding) {
				return
			}
		}
		if d.Settings.Voice.Listen != "" && !yield(d.voice(ctx)) {
			return
		}
		dataDir, _ := d.Settings.Data() // the disk's check reports a folder that cannot be found
		if member.Joined(dataDir) && !yield(d.hub(dataDir)) {
			return
		}
		if d.Running != nil && yield(d.backups()) {
			yield(d.supervisor())
		}
	}
}

// Line words a finding.
func (d Doctor) Line(f Finding) string {
	indent := strings.NewReplacer("\n", "\n       ")
	text := fmt.Sprintf("%-6s %s: %s", [...]string{"[OK]", "[--]", "[!]", "[NG]"}[f.Grade], f.Name, indent.Replace(f.Found))
	if f.Mend != "" {
		text += "\n       -> " + f.Mend
	}
	return text
}

// CheckFiles returns the link's settings, once it has read them and every file that the settings name.
func CheckFiles(settings *config.Config) (link client.Config, err error) {
	link, err = settings.Link()
	if err == nil {
		_, err = client.New(link)
	}
	return link, errors.Join(err, checkOtherFiles(settings))
}

func checkOtherFiles(settings *config.Config) error {
	_, err := signs.Load(settings.Cards.SignsFile)
	_, fault := cards.Load(settings.Cards.File)
	err = errors.Join(err, fault)
	if settings.Furigana.ReadingsFile != "" {
		_, fault = furigana.ReadFile(settings.Furigana.ReadingsFile)
		err = errors.Join(err, fault)
	}
	if folder := settings.Quake.Folder; folder != "" {
		_, fault = os.ReadDir(folder)
		if fault != nil {
			err = errors.Join(err, phrase.Errorf("quake.folder: %w", fault))
		}
	}
	return err
}

func (d Doctor) settings() Finding {
	err := d.Fault
	if d.Running != nil { // the link's own check covers the rest
		err = checkOtherFiles(d.Settings)
	} else if err == nil {
		_, err = CheckFiles(d.Settings)
	}
	switch {
	case err != nil && d.Running != nil:
		mend := d.T("ファイルを直して、そのページで登録し直してください。通報は受けられます。", "Mend the file, and import it again on its page. Calls are still taken.")
		return Finding{Grade: Warning, Found: d.Why(err), Mend: mend}
	case err != nil:
		return Finding{
			Grade: Failed,
			Found: d.Why(err),
			Mend:  d.T("設定ファイルを直してください。hinomi config example で見本を表示できます。", `Mend the settings file. "hinomi config example" prints one.`),
		}
	case len(d.Settings.Warnings) > 0:
		return Finding{
			Grade: Warning,
			Found: d.Reword(strings.Join(d.Settings.Warnings, "\n")),
			Mend:  d.T("この項目は使われません。つづりを確認してください。", "These keys are not used. Check their spelling."),
		}
	}
	if unknown := d.Settings.Quake.Listed().Unknown(); len(unknown) > 0 {
		return Finding{
			Grade: Warning,
			Found: unknown[0].Explain(d.Lang),
			Mend:  d.T("この地域の警報は表示されません。名前かコードを直してください。", "Its warnings will not show. Mend the name or the code."),
		}
	}
	if deck, _ := cards.Load(d.Settings.Cards.File); deck.Doubt() != cards.NoDoubt {
		found, mend := deck.Doubt().Explain(d.Lang)
		return Finding{Grade: Warning, Found: found, Mend: mend}
	}
	return Finding{Found: words.Join(d.Settings.Center.ID, d.Settings.Center.Name, d.Settings.Center.Desk)}
}

func (d Doctor) sound() Finding {
	if d.Running != nil {
		return d.runningSound()
	}
	if err := audio.Try(); err != nil {
		return Finding{Grade: Failed, Found: d.Why(err), Mend: d.T("スピーカーをつなぎ、既定の出力に選んでください。端末を使うユーザーで実行してください。",
			"Connect a speaker and make it the default output. Run this as the user who runs the terminal.")}
	}
	return Finding{Found: d.T("着信音を鳴らしました。聞こえなければ、消音と音量を確認してください。", "The ringtone has been played. If you did not hear it, check mute and volume.")}
}

func (d Doctor) fonts() Finding {
	fonts, missing := glyphs.NewWaiting(), []string{}
	for _, script := range [][3]string{{"𠮷", "まれな漢字", "rare kanji"}, {"请", "簡体字", "simplified Chinese"}, {"한", "ハングル", "Hangul"}} {
		if !fonts.Has(script[0]) {
			missing = append(missing, d.T(script[1], script[2]))
		}
	}
	if len(missing) > 0 {
		return Finding{
			Grade: Warning,
			Found: d.T("〓 と表示されます：", "These show as 〓: ") + strings.Join(missing, d.T("、", ", ")),
			Mend: d.T(
				"Debian では fonts-noto-cjk を、Windows では中国語と韓国語の補助フォントを入れてください。",
				"Install fonts-noto-cjk on Debian, or the Chinese and Korean supplemental fonts on Windows.",
			),
		}
	}
	return Finding{Found: d.T("日本語、まれな漢字、簡体字、ハングルを表示できます。", "Japanese, rare kanji, simplified Chinese and Hangul can be shown.")}
}

func (d Doctor) maps(ctx context.Context) Finding {
	dir, _ := d.Settings.MapsDir() // the disk's check reports a data folder that cannot be found
	atlas := mapdata.OpenAtlas(d.Settings)
	defer atlas.Close()
	datasets, err := maps.List(ctx, dir)
	coverage, fault := atlas.Coverage(ctx)
	warn := func(found, japanese, english string) Finding {
		return Finding{Grade: Warning, Found: found, Mend: d.T(japanese, english)}
	}
	err = errors.Join(err, fault)
	switch {
	case err != nil:
		return warn(d.Why(err), "地図のフォルダを消して、設定の「地図」で登録し直してください。", "Delete the maps folder, and import again under Maps in the settings.")
	case len(datasets) == 0:
		return warn(
			d.T("未登録です。住所と管轄が表示されません。", "There are none, so no address or jurisdiction is shown."),
			"設定の「地図」か、hinomi maps import で登録してください。",
			`Add them under Maps in the settings, or with "hinomi maps import".`,
		)
	case len(coverage) == 0 || len(d.Settings.Center.Municipalities) == 0:
		return warn(
			d.T("管轄を判定できません。", "Jurisdictions cannot be told."),
			"行政区域の境界を登録し、設定の「消防・管轄」で市区町村（center.municipalities）を選んでください。",
			"Import the municipal boundaries, and set center.municipalities.",
		)
	}
	for _, center := range coverage {
		if fault := mapdata.CoverageFault(center); fault != "" {
			return warn(center.Center+": "+d.Reword(fault), "その境界を登録するか、管轄の市区町村の名前を直してください。",
				"Import that boundary, or mend that name or code in municipalities.")
		}
	}
	return Finding{Found: fmt.Sprintf(d.T("データ %d 件、管轄の市区町村 %d", "datasets: %d; our municipalities: %d"), len(datasets), coverage[0].Municipalities)}
}
