package doctor

import (
	"cmp"
	"fmt"
	"slices"

	"hinomi/internal/terminal/operators"
	"hinomi/internal/text/words"
)

// The checks in this file are those of a running terminal, which knows how its own parts are doing.

func (d Doctor) runningLink() Finding {
	switch link := d.Running.Link; {
	case d.Running.Unlinked:
		return Finding{
			Grade: Failed,
			Found: d.T("接続先が未設定のため、通報を受けられません。", "No Callee is set, so no calls are received."),
			Mend:  d.T("「接続」で、NET119 事業者から受け取った識別子と URL を入力してください。", "Under Connection, enter the identifier and the URL from your NET119 operator."),
		}
	case !link.Up:
		found := words.Join(d.T("接続していません。", "The link is down."), d.Reword(link.Detail))
		return Finding{Grade: Failed, Found: found, Mend: d.LinkCause(link.Cause)}
	case link.Standby:
		return Finding{Grade: Warning, Found: d.T("予備のサーバーに接続しています。", "It is up, to a standby server.")}
	}
	return Finding{Found: d.T("接続しています。通報を受けられます。", "It is up, and calls are received.")}
}

func (d Doctor) runningSound() Finding {
	if fault := d.Running.SoundFault; fault != "" {
		mend := d.T("スピーカーをつなぎ、既定の出力に選んでください。", "Connect a speaker and make it the default output.")
		return Finding{Grade: Failed, Found: d.Reword(fault), Mend: mend}
	}
	return Finding{Found: d.T("音声デバイスは動いています。消音は検知できないので、「音」で鳴らして確かめてください。",
		"The device works. A muted speaker cannot be detected, so play the ringtone under Sound.")}
}

func (d Doctor) runningVoice() Finding {
	faults := d.Running.VoiceFaults
	finding := Finding{Name: d.T("音声", "Voice"), Found: d.Settings.Voice.Listen + d.T(" で待ち受けています。", " is open.")}
	if fault := cmp.Or(faults.Line, faults.Headset, faults.Sites); fault != "" {
		finding.Grade = Failed
		finding.Found = d.Reword(fault)
		finding.Mend = d.T("「音声の通報」の設定と、ヘッドセットを確認してください。", "Check the headset, and the settings under Voice calls.")
	}
	return finding
}

func (d Doctor) backups() Finding {
	records := d.Settings.Records
	dataDir, _ := d.Settings.Data() // the disk's check reports a folder that cannot be found
	finding := Finding{Name: d.T("バックアップ", "Backups"), Grade: Warning}
	finding.Mend = d.T("「記録・バックアップ」で設定してください。", "Set that under Records, backups.")
	switch {
	case !records.DailyBackup:
		finding.Found = d.T("自動では作成しません。", "None is made automatically.")
	case records.BackupDir == "" || sameDisk(nearestFolder(records.BackupDir), nearestFolder(dataDir)):
		finding.Found = d.T("記録と同じディスクに作成します。ディスクが壊れると、両方を失います。", "They are on the same disk as the records, and would be lost with them.")
	default:
		if _, err := tryWriting(records.BackupDir); err != nil {
			finding.Found = d.Why(err)
			return finding
		}
		encrypted := d.T("暗号化あり", "encrypted")
		if records.BackupRecipient == "" {
			encrypted = d.T("暗号化なし", "not encrypted")
		}
		return Finding{Name: finding.Name, Found: words.Join(records.BackupDir, words.Aside(encrypted))}
	}
	return finding
}

func (d Doctor) supervisor() Finding {
	dataDir, _ := d.Settings.Data() // the disk's check reports a folder that cannot be found
	all, err := operators.Open(dataDir).List()
	all = slices.DeleteFunc(all, func(operator operators.Operator) bool { return operator.Role != operators.Supervisor })
	finding := Finding{Name: d.T("管理者", "Supervisor"), Found: fmt.Sprintf(d.T("%d 人", "%d"), len(all))}
	if err != nil {
		finding.Grade = Warning
		finding.Found = d.Why(err)
	} else if len(all) == 0 {
		finding.Grade = Warning
		finding.Found = d.T("いないため、だれでも転送と設定の変更ができます。", "There is none, so anyone can transfer a call and change the settings.")
		finding.Mend = d.T("初期設定の「管理者」か、設定の「指令員」で追加してください。", "Add one under Operators.")
	}
	return finding
}
