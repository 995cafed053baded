package status

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"hinomi/internal/hub/member"
	"hinomi/internal/quake"
	"hinomi/internal/records/upkeep"
	"hinomi/internal/terminal"
	"hinomi/internal/terminal/notify"
	"hinomi/internal/terminal/watchdog"
	"hinomi/internal/text/words"
	"hinomi/internal/triage"
	"hinomi/internal/triage/cards"
)

// Banner is something that is wrong with the terminal itself.
type Banner struct {
	Urgent        bool // calls or records are being lost
	Title, Detail string
	Action        Action
}

// Action is what a banner's button does.
type Action int

// The actions.
const (
	NoAction    Action = iota
	Hush               // silences the alarm for a while
	SeenDamage         // acknowledges a damaged journal
	UseNewCards        // gives up cards that are unsafe
	SeenSilence        // stops the alarm for another desk
	SetUp              // opens the set-up
	Dismiss            // closes all the banners that have this action
)

// Health is what the banners need to know beyond the desk's state.
type Health struct {
	HasVoice       bool
	Drill          bool
	Upkeep         upkeep.Status
	Receivers      []notify.Status
	Restart        watchdog.Restart
	RestartedAt    time.Time
	Files          triage.Faults
	Cards          cards.Doubt
	MapsFault      string
	UnknownRegions []quake.Unknown
	SilentDesks    []member.DeskState // that nobody here has acknowledged
}

// bannerList collects the banners that apply.
type bannerList []Banner

func (l *bannerList) addIf(applies bool, banner Banner) {
	if applies {
		*l = append(*l, banner)
	}
}

// Banners returns those that apply, apart from ReceiverBanners, the gravest first.
func (r Reader) Banners(health Health) []Banner {
	return slices.Concat(
		r.lineBanners(health),
		r.roomBanner(health),
		r.recordBanners(health),
		r.machineBanners(),
		r.cardsBanner(health),
		r.warnings(health),
	)
}

func (r Reader) lineBanners(health Health) (all bannerList) {
	lost := r.T("通報", "calls")
	if health.HasVoice {
		lost = r.T("NET119 の通報", "text calls")
	}
	down := r.T("回線が切れています（%s）。%sを受けられません。自動でつなぎ直しています。", "The link is down (%s). No %s can be received. Redialling.")
	all.addIf(r.State.LinkFailed(r.Now), Banner{
		Urgent: true,
		Title:  fmt.Sprintf(down, words.Elapsed(r.Now.Sub(r.State.LinkSince)), lost),
		Detail: words.Join(r.LinkCause(r.State.Link.Cause), words.Aside(r.Reword(r.State.Link.Detail))),
		Action: Hush,
	})
	all.addIf(r.State.Unlinked, Banner{
		Title:  fmt.Sprintf(r.T("▲ 接続先が未設定のため、%sを受けられません。", "▲ No Callee is set, so no %s can be received."), lost),
		Action: SetUp,
	})
	voice := r.State.VoiceFaults
	all.addIf(voice.Line != "", Banner{
		Urgent: true,
		Title:  r.T("音声の通報を受けられません。自動でやり直しています。文字の通報には影響しません。", "Voice calls cannot be received. Trying again. Text calls are not affected."),
		Detail: r.Reword(voice.Line),
		Action: Hush,
	})
	all.addIf(voice.Headset != "", Banner{
		Title: r.T(
			"▲ ヘッドセットが使えず、音声の通報で話せません。接続を確認してください。 ",
			"▲ The headset does not work, so you cannot talk in a voice call. Check it. ",
		) + words.Aside(r.Reword(voice.Headset)),
	})
	all.addIf(voice.Sites != "", Banner{
		Title:  r.T("▲ 建物の番号の表を読めません。管理者に連絡してください。", "▲ The table of buildings' numbers cannot be read. Tell your administrator."),
		Detail: r.Reword(voice.Sites),
	})
	return all
}

func (r Reader) recordBanners(health Health) (all bannerList) {
	advice := r.T(
		"Hinomi を終了せずに、ディスクの空きと状態を確認してください。直れば自動で保存します。",
		"Do not quit Hinomi. Check the disk and its free space; saving resumes by itself.",
	)
	all.addIf(r.State.JournalFault != "", Banner{
		Urgent: true,
		Title:  r.T("記録を保存できていません。通報はそのまま続けてください。", "Records are not being saved. Carry on with the call."),
		Detail: words.Join(advice, words.Aside(r.Reword(r.State.JournalFault))),
		Action: Hush,
	})
	all.addIf(r.State.SetAside != "", Banner{
		Urgent: true,
		Title:  r.T("記録のファイルが壊れていたため、新しい記録を始めました。通報は受けられます。", "The journal was damaged, so a new one has been started. Calls are taken as usual."),
		Detail: r.T("管理者に連絡してください。壊れたファイルの退避先：", "Tell your administrator. The damaged file is kept in ") + r.State.SetAside,
		Action: SeenDamage,
	})
	faults := r.upkeepFaults(health)
	all.addIf(faults != "", Banner{Title: "▲ " + faults + r.T("  詳しくは「記録」→「保全・連携」", "  See Records, Upkeep.")})
	return all
}

func (r Reader) upkeepFaults(health Health) (faults string) {
	if health.Upkeep.BackupFault != "" {
		faults = r.T("バックアップに失敗しました。", "The backup has failed.")
	}
	if health.Upkeep.EraseFault != "" {
		faults = words.Join(faults, r.T("保存期間による消去に失敗しました。", "Erasing old records has failed."))
	}
	for _, receiver := range health.Receivers {
		if receiver.Fault != "" {
			faults = words.Join(faults, fmt.Sprintf(r.T("通知（%s）が届いていません。", "The %s is not getting its notices."), receiver.Name))
		}
	}
	return faults
}

func (r Reader) machineBanners() (all bannerList) {
	all.addIf(r.State.SoundFault != "", Banner{
		Title: r.T(
			"▲ 音が出ません。着信音が鳴らないため、スピーカーを確認し、画面から目を離さないでください。",
			"▲ There is no sound, so calls will not ring. Check the speaker and watch the screen.",
		),
	})
	jump := r.State.ClockJump
	direction := r.T("進みました", "forward")
	if jump < 0 {
		direction = r.T("戻りました", "back")
	}
	jumped := r.T("▲ パソコンの時計が %s %s。通報が終わるまで、元の時刻で続けます。", "▲ The computer's clock has jumped %s %s. The old time holds until the calls are over.")
	all.addIf(jump != 0, Banner{Title: fmt.Sprintf(jumped, words.Elapsed(jump.Abs()), direction)})
	all.addIf(r.State.Flooded(r.Now), Banner{
		Title: r.T(
			"▲ ゲートウェイから不要な電文が大量に届いています。通報は受けられます。管理者に連絡してください。",
			"▲ The gateway is sending a flood of useless frames. Calls go on. Tell your administrator.",
		),
	})
	return all
}

// cardsBanner cannot be closed.
func (r Reader) cardsBanner(health Health) (all bannerList) {
	all.addIf(health.Cards == cards.KnownUnsafe && !health.Drill, Banner{
		Title: r.T(
			"▲ 使用中の定型文は、以前の組み込みの定型文のままで、安全ではありません。",
			"▲ The cards in use are an unedited copy of the earlier built-in ones, which are unsafe.",
		),
		Detail: r.T(
			"心肺蘇生が必要な人に案内されず、意識のある人に案内されることがあります。規則もありません。",
			"They can withhold CPR from someone who needs it, and give it to someone awake. They state no rules.",
		),
		Action: UseNewCards,
	})
	return all
}

// warnings are about the last restart, the settings and the center's files. They can be closed.
func (r Reader) warnings(health Health) (all bannerList) {
	warn := func(applies bool, title, detail string) {
		all.addIf(applies, Banner{Title: title, Detail: detail, Action: Dismiss})
	}
	warnOf := func(fault error, title string) {
		if fault != nil {
			warn(true, title, terminal.Explain(r.Lang, fault))
		}
	}
	warn(health.Restart.Count > 0, r.restarted(health), "")
	warn(
		r.State.Damage != "",
		r.T("▲ 記録の一部を読めませんでした。管理者に連絡してください。", "▲ Part of the journal could not be read. Tell your administrator."),
		r.Reword(r.State.Damage),
	)
	warnOf(health.Files.Cards, r.T("▲ 定型文のファイルに誤りがあるため、組み込みの定型文を使っています。", "▲ The cards file is faulty, so the built-in cards are in use."))
	warn(health.Cards == cards.StatesNoRules && !r.State.HasLiveCall(), r.T("▲ 定型文のファイルに規則（[[rules]]）がないため、流れの安全を検査できません。管理者に連絡してください。",
		"▲ The cards file states no rules, so its flows cannot be checked. Tell your administrator."), "")
	warnOf(
		health.Files.Signs,
		r.T("▲ 兆候の語のファイルに誤りがあるため、組み込みの語だけを使っています。", "▲ The file of words for danger signs is faulty, so only the built-in words are in use."),
	)
	warnOf(health.Files.Readings, r.T("▲ 読みのファイルに、使えない部分があります。", "▲ Part or all of the readings file cannot be used."))
	warn(
		health.MapsFault != "",
		r.T("▲ 地図か管轄の設定に問題があります。住所と管轄の表示を確かめてください。", "▲ The maps or the centers' areas are faulty. Check any address and jurisdiction shown."),
		r.Reword(health.MapsFault),
	)
	if unknown := health.UnknownRegions; len(unknown) > 0 {
		warn(
			true,
			r.T("▲ 地震・津波の地域の設定に誤りがあり、その地域の警報は表示されません。", "▲ An earthquake region or coast is set wrongly, so its warnings will not show."),
			unknown[0].Explain(r.Lang),
		)
	}
	warn(
		len(r.Config.Warnings) > 0,
		r.T("▲ 設定ファイルに使われない項目があります。つづりを確認してください。", "▲ The settings file has keys that are not used. Check their spelling."),
		r.Reword(strings.Join(r.Config.Warnings, "   ")),
	)
	return all
}

func (r Reader) restarted(health Health) string {
	format := r.T("▲ %s に異常終了したため、自動で再起動しました。通報と下書きは残っています。", "▲ Hinomi crashed, and started again by itself at %s. Calls and drafts are kept.")
	if health.Restart.Cause == watchdog.Hung {
		format = r.T("▲ %s に動作が止まったため、自動で再起動しました。通報と下書きは残っています。", "▲ Hinomi hung, and started again by itself at %s. Calls and drafts are kept.")
	}
	title := fmt.Sprintf(format, words.Clock(health.RestartedAt))
	if health.Restart.Count > 1 {
		title += fmt.Sprintf(r.T("続けて %d 回目です。管理者に連絡してください。", " That is %d times running: tell your administrator."), health.Restart.Count)
	}
	return title
}

// ReceiverBanners say that the Agency's warnings may be missed.
func (r Reader) ReceiverBanners() []Banner {
	var all bannerList
	all.addIf(r.State.QuakeFault != "", Banner{
		Title: r.T("▲ 地震・津波の電文を読めません。受信機を確認してください。", "▲ Earthquake telegrams cannot be read. Check the receiver. ") +
			words.Aside(r.Reword(r.State.QuakeFault)),
	})
	since := r.State.QuakeSilentSince
	silent := r.T("▲ 地震・津波の受信機から、%s 以降なにも届いていません。受信機を確認してください。", "▲ Nothing has come from the earthquake receiver since %s. Check the receiver.")
	all.addIf(!since.IsZero(), Banner{Title: fmt.Sprintf(silent, words.When(since, r.Now))})
	return all
}
