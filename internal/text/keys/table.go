package keys

import (
	"slices"
	"strings"

	"hinomi/internal/text/words"
)

// Row is a key, or a few that belong together, with what it does.
type Row struct {
	Keys   []Key
	Action string
}

// Names returns the row's keys in short, as "Alt+I U".
func (r Row) Names() string {
	names := string(r.Keys[0])
	modifier := names[:strings.LastIndex(names, "+")+1]
	for _, key := range r.Keys[1:] {
		names += " " + strings.TrimPrefix(string(key), modifier)
	}
	return names
}

// Steps lists the keys with which a call is taken from start to end.
func Steps(l words.Lang) []Row {
	return []Row{
		{[]Key{Answer}, l.T("応答する", "Answer")},
		{[]Key{FirstCard}, l.T("次の質問を送る（くり返す）", "Send the next question (repeat)")},
		{[]Key{Send}, l.T("入力した文を送る", "Send what you have typed")},
		{[]Key{Dispatch}, l.T("出動指令（内容を見て Ctrl+Enter）", "Dispatch: check it, then Ctrl+Enter")},
		{[]Key{End}, l.T("2 回押して終話する", "Press twice to end the call")},
	}
}

// All lists every key, as the guides do.
func All(l words.Lang) []Row { return slices.Concat(Card(l, true, true), rare(l)) }

// Card lists the keys of the key card, with those for earthquakes and for voice if they are wanted.
func Card(l words.Lang, quake, voice bool) []Row {
	rows := common(l)
	if quake {
		rows = append(rows, Row{[]Key{SafetyCard, CloseQuake}, l.T("地震・津波の表示で、安全の案内を送る・閉じる", "On an earthquake banner: send the safety card, close")})
	}
	if voice {
		rows = append(rows, Row{[]Key{Mute, Hold, Replay}, l.T("音声の通報で、ミュート・保留・聞き直し", "In a voice call: mute, hold, hear it again")})
	}
	return rows
}

func common(l words.Lang) []Row {
	return []Row{
		{[]Key{Answer}, l.T("いちばん長く待っている通報に応答する", "Answer the call that has waited longest")},
		{[]Key{FirstCard, SecondCard, ThirdCard}, l.T("おすすめの定型文を送る（Alt+1 は次の質問）", "Send a suggested card; Alt+1 is the next question")},
		{[]Key{Send}, l.T("入力した文を送る。欄が開いていれば、それを実行する", "Send what you have typed, or confirm the open panel")},
		{[]Key{Dispatch}, l.T("出動指令・続報（内容を見て Ctrl+Enter）", "Dispatch, or send an update: check it, then Ctrl+Enter")},
		{[]Key{Cards}, l.T("定型文を探す", "Find a card")},
		{[]Key{Transfer}, l.T("ほかの消防へ転送する", "Transfer to another center")},
		{[]Key{Summary}, l.T("要約をコピーする", "Copy the summary")},
		{[]Key{CallBack}, l.T("終わった通報を呼び返す", "Call back an ended call")},
		{[]Key{AutoAsk}, l.T("答えが来たら次の質問を自動で送る・やめる", "Let the next question go out by itself, or stop that")},
		{[]Key{Signs}, l.T("緊急の兆候の一覧（入力された兆候の取り消し）", "List the danger signs, and dismiss a typed one")},
		{[]Key{End}, l.T("終話する（2 回押す）", "End the call (press it twice)")},
		{[]Key{PreviousCall, NextCall}, l.T("前・次の通報を表示する", "Show the previous or next call")},
		{[]Key{Options}, l.T("選択肢を付ける", "Add options")},
		{[]Key{Ruby}, l.T("ふりがなを直す", "Correct a reading")},
		{[]Key{Language}, l.T("定型文の言語を変える", "Switch the cards' language")},
		{[]Key{Correct}, l.T("聴取内容を修正する", "Correct a finding")},
		{[]Key{Note}, l.T("メモを書く", "Add a note")},
		{[]Key{FindScene}, l.T("住所や目印で現場を探す", "Find the scene by address or landmark")},
		{[]Key{ConfirmScene}, l.T("地図で選んだ場所を現場に確定する", "Confirm the place picked on the map as the scene")},
		{[]Key{DropScene}, l.T("選んだ場所をやめる（確定の解除は 2 回）", "Drop the picked place; twice clears a confirmed scene")},
		{[]Key{ZoomIn, ZoomOut}, l.T("地図を拡大・縮小する", "Zoom the map in or out")},
		{[]Key{Follow, Fit}, l.T("通報者に追従する・位置をすべて表示する", "Follow the caller, or fit all locations")},
		{[]Key{LargeMap}, l.T("地図を大きくする・戻す", "Make the map larger, or back")},
		{[]Key{Photo}, l.T("最後の写真を開く", "Open the last photo")},
		{[]Key{Retry}, l.T("失敗した文を再送する", "Send a failed message again")},
		{[]Key{CopyChat}, l.T("会話をコピーする", "Copy the chat")},
		{[]Key{CopyDraft}, l.T("終話した通報の下書きをコピーする", "Copy the unsent draft of an ended call")},
		{[]Key{Acknowledge}, l.T("要確認の通報を確認済みにする", "Acknowledge a call that needs attention")},
		{[]Key{Decline}, l.T("呼び出し中の通報を拒否する（2 回押す）", "Decline a ringing call (press it twice)")},
		{[]Key{Hush}, l.T("警報音を 5 分止める", "Hush an alarm for 5 minutes")},
		{[]Key{CallsTab, RecordsTab, DrillsTab, SettingsTab}, l.T("受付・記録・訓練・設定のタブ", "The calls, records, drills and settings tabs")},
		{[]Key{Inject, PauseDrill, EndDrill}, l.T("訓練の状況付与・一時停止・終了", "In a drill: inject, pause, end")},
		{[]Key{SignIn}, l.T("サインイン・サインアウト", "Sign in or out")},
		{[]Key{Close}, l.T("開いている欄を閉じる", "Close what is open")},
	}
}

func rare(l words.Lang) []Row {
	return []Row{
		{[]Key{Enter}, l.T("改行する。欄によっては決定する", "Start a new line, or accept a field")},
		{[]Key{YesNo}, l.T("選択肢の欄で「はい／いいえ」を入れる", "Among the options: fill in yes and no")},
		{[]Key{Override}, l.T("転送の欄で、承認なしに転送する", "In a transfer: go on without approval")},
		{[]Key{VoiceOverride}, l.T("音声の通報があるときの転送で、承認なしに進める", "The same, while there is a voice call")},
		{[]Key{DismissSign}, l.T("兆候の一覧で、入力された兆候を取り消す", "Among the danger signs: dismiss a typed one")},
		{[]Key{TurnPhoto}, l.T("開いた写真を回転する", "Turn the open photo")},
		{[]Key{PageUp, PageDown}, l.T("会話をスクロールする。写真では拡大・縮小する", "Scroll the chat, or zoom the open photo")},
		{[]Key{ChatEnd}, l.T("会話の最新に戻る", "Go to the end of the chat")},
		{[]Key{Copy}, l.T("選んだ文をコピーする", "Copy the message that you clicked or dragged over")},
		{[]Key{WordLeft, WordRight}, l.T("語の単位で移動する", "Move the cursor by a word")},
		{[]Key{EraseWord, DeleteWord}, l.T("前・後ろの語を消す", "Delete the word before or after the cursor")},
		{[]Key{Undo, Redo}, l.T("元に戻す・やり直す", "Undo, redo")},
		{[]Key{CloseWarnings}, l.T("設定やファイルの警告を閉じる", "Close the warnings about settings and files")},
		{[]Key{SeenDamage}, l.T("記録の破損の警告を確認済みにする", "Acknowledge that the journal was damaged")},
		{[]Key{NewCards}, l.T("安全でない定型文を、新しいものに替える", "Replace unsafe cards with the new ones")},
		{[]Key{Quit}, l.T("終了を尋ねられたときに、終了する", "When asked whether to quit: quit")},
		{[]Key{BoardTab}, l.T("ハブのある消防で、全卓のタブ", "With a hub: the tab of all desks")},
		{[]Key{AskApproval}, l.T("ハブのある消防の転送の欄で、管理者の卓に承認を依頼する", "With a hub, in a transfer: ask a supervisor at another desk")},
		{[]Key{SeenSilence}, l.T("ほかの卓の途絶を確認済みにする", "Acknowledge that another desk has fallen silent")},
		{[]Key{SetUp}, l.T("接続先が未設定のときと設定のタブで、初期設定を開く", "With no Callee, or in the settings tab: open the set-up")},
		{[]Key{NextDemoCall}, l.T("デモで、次の通報を鳴らす", "In the demo: ring another call")},
	}
}
