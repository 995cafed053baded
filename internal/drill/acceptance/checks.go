package acceptance

import "hinomi/internal/gateway/rules"

// What the series sees a terminal do. The form of its frames is judged by package rules.
var (
	chatsInTransfer = rules.Must("4.3.6", "転送先を呼び出している間もチャットができる", "The chat goes on while a transfer rings")
	redials         = rules.Must("4.4.2", "切れた回線に 15 秒以内につなぎ直す", "A cut link is dialled again within 15 s")
	callOutlastsCut = rules.Must("4.4.2", "つなぎ直したあとも通報が続く", "A call goes on over the new link")
	connects        = rules.Must("4.4.4", "認証情報のある URL で接続する", "It connects with the credential in its URL")
	rings           = rules.Must("5.5", "INVITE にすぐ 180 を返す", "An INVITE gets 180 at once")
	answers         = rules.Must("5.5", "指令員が応答すると 200 を返す", "Answering sends 200")
	repeats200      = rules.Must("5.5", "ACK が届くまで 200 を再送する", "The 200 is repeated until the ACK")
	declines        = rules.Must("5.5", "指令員が拒否すると 487 を返す", "Declining sends 487")
	takesMessages   = rules.Must("5.8", "通報者の MESSAGE に 200 を返す", "The caller's MESSAGE gets 200")
	showsMessages   = rules.Must("5.8", "通報者の文を表示し、返信できる", "The caller's words are shown, and can be answered")
	takesFixes      = rules.Must("5.9", "位置の NOTIFY に 200 を返す", "A live location gets 200")
	takesPresence   = rules.Must("5.10", "プレゼンスの NOTIFY に 200 を返す", "Presence gets 200")
	takesPhotos     = rules.Must("5.11", "写真の MESSAGE に 200 を返す", "A photo gets 200")
	hangsUp         = rules.Must("5.12", "終話すると BYE を送る", "Hanging up sends BYE")
	takesBye        = rules.Must("5.12", "ゲートウェイの BYE に 200 を返す", "The gateway's BYE gets 200")
	transfers       = rules.Must("5.13", "転送すると REFER を送る", "Transferring sends REFER")
	takesHistory    = rules.Must("5.13", "転送されてきた通報の過去のチャットを受け取り、表示する", "A transferred call's history is taken and shown")
	ignoresUnknown  = rules.Must("6", "未定義のフィールドを無視する", "Unknown fields are ignored")
	noEarlyBye      = rules.Must("7.2", "応答していない通報に BYE を送らない", "No BYE is sent in a call that was not answered")
	endsOn481       = rules.Must("7.2", "BYE に 481 が返れば通報は終わりである", "A BYE that gets 481 has ended the call")
	cancels         = rules.Must("7.3", "CANCEL に 200 を返し、INVITE に 487 を返す", "A CANCEL gets 200, and its INVITE 487")
	lateCancel      = rules.Must("7.3", "応答のあとの CANCEL は何も変えない", "A CANCEL after the answer changes nothing")
	stopsAtAck      = rules.Must("7.4", "ACK が届けば 200 の再送をやめる", "The ACK stops the 200s")
	callsBack       = rules.Must("7.6", "呼び返しは、元の Call-ID と CSeq 1 の CALLBACK である", "Calling back sends CALLBACK with the call's Call-ID and CSeq 1")
	takesProgress   = rules.Must("7.8.3", "転送の経過の NOTIFY に 200 を返す", "A transfer's progress gets 200")
	takesRepeats    = rules.Must("8.2", "再送されたリクエストにもう一度応答する", "A repeated request is answered again")
	keepsInsecure   = rules.Must("9.4", "暗号化されていない通報は転送しない", "An insecure call is not transferred")
	languages       = rules.Must("9.6", "ほかの言語の通報は、鳴らすか 488 を返す", "A call in another language rings or gets 488")
	noPlace         = rules.Must("9.7", "通報地点のない通報も鳴らす", "A call with no location rings")
	offersOptions   = rules.Should("9.8", "選択肢のある質問を送れる", "A question can offer Options")
	ringsReturning  = rules.Must("9.9", "呼び返し通報を鳴らす", "A returning call rings")
	repeats180      = rules.Must("11.1.2", "180 を 3 秒ごとに送る", "180 is sent every 3 s")
	stops180        = rules.Must("11.1.2", "最終応答のあとは 180 を送らない", "No 180 follows the final response")
	badRequests     = rules.Should("11.3.1", "読めないリクエストに 400 を返す", "A malformed request gets 400")
	secondCall      = rules.Must("11.3.3", "同時の 2 件目は、鳴らすか 486 を返す", "A second call at once rings or gets 486")
	unknownMethods  = rules.Should("11.4.2", "未知のメソッドに 501 を返す", "An unknown method gets 501")
	keepsLink       = rules.Must("12.2", "開いた接続を使い続ける", "It keeps the link that it has opened")
	encrypts        = rules.Must("13.1", "TLS 1.2 以上で接続する", "It connects with TLS 1.2 or later")
)

func allChecks() []rules.Rule {
	return []rules.Rule{
		chatsInTransfer, redials, callOutlastsCut, connects, rings, answers, repeats200, declines, takesMessages, showsMessages, takesFixes,
		takesPresence, takesPhotos, hangsUp, takesBye, transfers, takesHistory, ignoresUnknown, noEarlyBye, endsOn481, cancels, lateCancel,
		stopsAtAck, callsBack, takesProgress, takesRepeats, keepsInsecure, languages, noPlace, offersOptions, ringsReturning, repeats180,
		stops180, badRequests, secondCall, unknownMethods, keepsLink, encrypts,
	}
}
