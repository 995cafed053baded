package doctor

import (
	"context"
	"fmt"
	"net"
	"time"

	"hinomi/internal/base/phrase"
	"hinomi/internal/terminal/audio"
	"hinomi/internal/voice/sites"
)

func (d Doctor) voice(ctx context.Context) Finding {
	if d.Running != nil {
		return d.runningVoice()
	}
	settings := d.Settings.Voice
	finding := func(grade Grade, err error, japanese, english string) Finding {
		return Finding{Name: d.T("音声", "Voice"), Grade: grade, Found: d.Why(err), Mend: d.T(japanese, english)}
	}
	for _, device := range []struct {
		key string
		audio.Device
	}{{"voice.earpiece", audio.Earpiece(settings.Earpiece)}, {"voice.microphone", audio.Microphone(settings.Microphone)}} {
		brief, cancel := context.WithTimeout(ctx, 200*time.Millisecond)
		err := device.Use(brief, func([]byte) {})
		cancel()
		if err != nil {
			return finding(
				Failed,
				phrase.Errorf("%s: %w", device.key, err),
				"ヘッドセットをつなぎ、その名前の一部を設定してください。",
				"Connect the headset, and set this key to part of its name.",
			)
		}
	}
	dataDir, _ := d.Settings.Data() // the disk's check reports a folder that cannot be found
	table, err := sites.Load(dataDir)
	if err != nil {
		return finding(Warning, err, "hinomi sites import --replace で登録し直してください。", `Import it again with "hinomi sites import --replace".`)
	}
	listener, err := net.ListenTCP("tcp", net.TCPAddrFromAddrPort(settings.Line().Listen))
	if err != nil {
		return finding(
			Warning,
			err,
			"端末が動作中なら正常です。そうでなければ voice.listen を直してください。",
			"That is as it should be if the terminal is running. If not, mend voice.listen.",
		)
	}
	_ = listener.Close()
	return Finding{Name: d.T("音声", "Voice"), Found: fmt.Sprintf(d.T("%s とヘッドセットを使えます。建物の番号 %d 件。事業者への接続は試していません。",
		"%s and the headset can be opened; location numbers: %d. No carrier was contacted."), settings.Listen, len(table))}
}
