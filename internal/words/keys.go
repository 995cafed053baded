package words

// Key is a key, or a few, with what it does.
type Key struct{ Keys, Action string }

// Steps lists the keys with which a call is taken from start to end.
func (l Lang) Steps() []Key {
	return []Key{
		{"F1", l.T("応答する", "Answer")},
		{"Alt+1", l.T("次の質問を送る（くり返す）", "Send the next question (repeat)")},
		{"Ctrl+Enter", l.T("入力した文を送る", "Send what you have typed")},
		{"Ctrl+D", l.T("出動指令（内容を見て Ctrl+Enter）", "Dispatch: check it, then Ctrl+Enter")},
		{"F12", l.T("2 回押して終話する", "Press twice to end the call")},
	}
}

// Keys lists them all, with those for earthquakes and for voice if these are wanted.
func (l Lang) Keys(quake, voice bool) []Key {
	keys := []Key{
		{"F1", l.T("いちばん長く待っている通報に応答する", "Answer the call that has waited longest")},
		{"Alt+1 2 3", l.T("おすすめの定型文を送る（Alt+1 は次の質問）", "Send a suggested card; Alt+1 is the next question")},
		{"Ctrl+Enter", l.T("入力した文を送る", "Send what you have typed")},
		{"Ctrl+D", l.T("出動指令・続報（内容を見て Ctrl+Enter）", "Dispatch, or send an update: check it, then Ctrl+Enter")},
		{"F2", l.T("定型文を探す", "Find a card")},
		{"F3", l.T("ほかの消防へ転送する", "Transfer to another center")},
		{"F4", l.T("要約をコピーする", "Copy the summary")},
		{"F5", l.T("終わった通報を呼び返す", "Call back an ended call")},
		{"Ctrl+J", l.T("答えが来たら次の質問を自動で送る・やめる", "Let the next question go out by itself, or stop that")},
		{"Ctrl+K", l.T("緊急の兆候の一覧（入力された兆候の取り消し）", "List the danger signs, and dismiss a typed one")},
		{"F12 F12", l.T("終話する", "End the call")},
		{"Alt+↑ ↓", l.T("前・次の通報を表示する", "Show the previous or next call")},
		{"Alt+O", l.T("選択肢を付ける", "Add options")},
		{"Alt+R", l.T("ふりがなを直す", "Correct a reading")},
		{"Alt+G", l.T("定型文の言語を変える", "Switch the cards' language")},
		{"Alt+F", l.T("聴取内容を修正する", "Correct a finding")},
		{"Alt+N", l.T("メモを書く", "Add a note")},
		{"Alt+Q", l.T("住所や目印で現場を探す", "Find the scene by address or landmark")},
		{"Alt+V", l.T("地図で選んだ場所を現場に確定する", "Confirm the place picked on the map as the scene")},
		{"Alt+Z", l.T("選んだ場所をやめる（確定の解除は 2 回）", "Drop the picked place; twice clears a confirmed scene")},
		{"Alt+I U", l.T("地図を拡大・縮小する", "Zoom the map in or out")},
		{"Alt+J K", l.T("通報者に追従する・位置をすべて表示する", "Follow the caller, or fit all locations")},
		{"Alt+B", l.T("地図を大きくする・戻す", "Make the map larger, or back")},
		{"Alt+P", l.T("最後の写真を開く", "Open the last photo")},
		{"Alt+S", l.T("失敗した文を再送する", "Send a failed message again")},
		{"Alt+C", l.T("会話をコピーする", "Copy the chat")},
		{"Alt+D", l.T("終話した通報の下書きをコピーする", "Copy the unsent draft of an ended call")},
		{"Alt+A", l.T("要確認の通報を確認済みにする", "Acknowledge a call that needs attention")},
		{"Alt+X Alt+X", l.T("呼び出し中の通報を拒否する", "Decline a ringing call")},
		{"Alt+M", l.T("警報音を 5 分止める", "Hush an alarm for 5 minutes")},
		{"Ctrl+1 2 3 0", l.T("受付・記録・訓練・設定のタブ", "The calls, records, drills and settings tabs")},
		{"Ctrl+T P E", l.T("訓練の状況付与・一時停止・終了", "In a drill: inject, pause, end")},
		{"Alt+L", l.T("サインイン・サインアウト", "Sign in or out")},
		{"Esc", l.T("開いている欄を閉じる", "Close what is open")},
	}
	if quake {
		keys = append(keys, Key{"Ctrl+G W", l.T("地震・津波の表示で、安全の案内を送る・閉じる", "On an earthquake banner: send the safety card, close")})
	}
	if voice {
		keys = append(keys, Key{"Alt+T E", l.T("音声の通報で、ミュート・保留", "In a voice call: mute, hold")})
	}
	return keys
}
