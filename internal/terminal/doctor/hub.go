package doctor

import (
	"hinomi/internal/hub/member"
)

// hub is only a warning at worst, as no call depends on it.
func (d Doctor) hub(dataDir string) Finding {
	finding := Finding{Name: d.T("ハブ", "Hub"), Found: d.T("ハブは、この卓を受け付けています。", "The hub accepts this desk.")}
	if err := member.Probe(dataDir); err != nil {
		finding.Grade, finding.Found = Warning, d.Why(err)
		finding.Mend = d.T("ハブを起動するか、ハブから抜けて参加し直してください。通報は受けられます。", "Start the hub, or leave it and join again. Calls are not affected.")
	}
	return finding
}
