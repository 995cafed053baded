package words

// BothDivider stands between the Japanese and the English of an entry that is journalled in both.
const BothDivider = " | "

// EntryKind names something that was done outside any call. English uses the journal's own word.
func (l Lang) EntryKind(kind string) string {
	if japanese, known := map[string]string{
		"records-listed": "記録の検索", "record-viewed": "記録の閲覧", "records-exported": "記録の出力", "recording-played": "録音の再生",
		"imported": "データの登録", "call-viewed": "ほかの卓の通報の閲覧", "board-viewed": "全卓の閲覧", "published": "全卓への配布",
		"publication-taken": "配布の受け取り", "desk-silent": "ほかの卓の途絶", "silence-seen": "途絶の確認", "hub-joined": "ハブへの参加", "hub-left": "ハブからの脱退",
		"erased":    "保存期間による消去",
		"backed-up": "バックアップ", "restored": "復元", "set-aside": "壊れた記録の退避", "set-aside-seen": "退避の確認",
		"signed-in": "サインイン", "signed-out": "サインアウト", "wrong-pin": "PIN の誤り", "operators-changed": "指令員の変更",
		"settings-changed": "設定の変更", "hushed": "警報音の停止", "link-up": "回線の接続", "link-down": "回線の切断",
		"quake-alarm": "地震・津波の警報", "quake-update": "地震・津波の情報", "quake-cancel": "地震・津波の取消・解除", "quake-silent": "地震・津波の受信機が無通信", "quake-fault": "地震・津波の電文を読めず",
		"refiled": "通報 ID の再使用による記録の移動", "restarted": "自動の再起動", "flood": "大量の電文", "started-without-journal": "記録を開けないまま起動",
	}[kind]; known {
		return l.T(japanese, kind)
	}
	return kind
}

// Altered warns that a record is not as it was written.
func (l Lang) Altered() string {
	return l.T("▲ この記録は、変更されているか、壊れています", "▲ This record has been changed or is damaged")
}
