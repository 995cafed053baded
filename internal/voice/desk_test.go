package voice

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/emiago/sipgo/sip"
	"github.com/pion/rtp"
	"github.com/zaf/g711"

	"hinomi/internal/testkit/fixture"
	"hinomi/internal/voice/media"
	"hinomi/session"
)

var toKakuu = session.Referral{To: "kakuu", Tel: "0300002119", Memo: "救急。本町で人が倒れている。意識がなく、呼吸もわからない。通報者は通りかかった人で、住所を言えない"}

func (r *rig) transfer() sip.Message {
	r.Helper()
	r.must(r.Refer("a", toKakuu))
	return r.expect("INVITE")[0]
}

// threeWay returns the last half second that each side hears, while the caller sends 1000 Hz and the other center 2000 Hz.
func (r *rig) threeWay(caller, center *port) (dispatcher, toCaller, toCenter []int16) {
	drain := func(p *port, into *[]int16) {
		for len(p.out) > 0 {
			var sent rtp.Packet
			r.must(sent.Unmarshal(<-p.out))
			for _, code := range sent.Payload {
				*into = append(*into, g711.DecodeUlawFrame(code))
			}
		}
		*into = (*into)[max(0, len(*into)-4000):]
	}
	dispatcher = r.listen(func(n int) {
		caller.in <- packet(1, n, 1000)
		center.in <- packet(2, n, 2000)
		drain(caller, &toCaller)
		drain(center, &toCenter)
	})
	return dispatcher, toCaller, toCenter
}

func TestATransferJoinsTheOtherCenterAndTheDispatcherCanLeave(t *testing.T) {
	run(t, func(r *rig) {
		accepted := r.connect("a")
		invite := r.transfer()
		r.holds(invite, "INVITE urn:service:sos ", "Route: <sip:+81300002119@carrier.example;user=phone;lr>", ";encoding=hex;purpose=isdn-uui")
		if got := userInfo(invite.(*sip.Request)); got != "0300000001 "+string([]rune(toKakuu.Memo)[:39]) {
			t.Errorf("passed on: %q", got)
		}
		r.respond(invite, 180, "")
		r.hears(r.portIn(accepted), 0, true, true)
		r.respond(invite, 200, fixture.SDP(4002, "0"), "Contact", "<sip:kakuu@127.0.0.1:5070>")
		r.expect("ACK")
		dispatcher, caller, center := r.threeWay(r.portIn(accepted), r.portIn(invite))
		r.expectTones("the dispatcher", dispatcher, 1000, 2000)
		r.expectTones("the caller", caller, 1500, 2000)
		r.expectTones("the other center", center, 1000, 1500)

		r.must(r.HangUp("a"))
		r.expect("")
		r.stop()
		r.start(nil)
		for _, probe := range r.expect("UPDATE UPDATE") {
			r.respond(probe, 200, "")
		}
		dispatcher, caller, center = r.threeWay(r.portIn(accepted), r.portIn(invite))
		r.expectTones("the dispatcher, who has left", dispatcher)
		r.expectTones("the caller", caller, 2000)
		r.expectTones("the other center", center, 1000)
		r.request("a", "BYE", "")
		r.holds(r.expect("200 BYE")[1], "BYE sip:kakuu@")
		if call := r.call("a"); !call.HandedOver() || call.Unnoticed || call.Recording().SHA256 == "" {
			t.Errorf("%+v", call)
		}
	})
}

func TestWhenATransferFailsTheCallerIsStillOurs(t *testing.T) {
	for name, fail := range map[string]func(*rig, sip.Message){
		"busy":      func(r *rig, invite sip.Message) { r.respond(invite, 486, "") },
		"dead":      func(r *rig, _ sip.Message) { r.wait(patience + time.Second) },
		"no answer": func(r *rig, invite sip.Message) { r.respond(invite, 180, ""); r.wait(dialPatience) },
		"no G.711":  func(r *rig, invite sip.Message) { r.respond(invite, 200, fixture.SDP(4002, "97")); r.expect("ACK BYE") },
		"given up": func(r *rig, invite sip.Message) {
			r.respond(invite, 180, "")
			r.must(r.DropTransfer("a"))
			r.holds(r.expect("CANCEL")[0], "Route: ")
		},
		"hung up on": func(r *rig, invite sip.Message) {
			r.respond(invite, 200, offer)
			id := invite.CallID().Value()
			r.tags[id] = tagOf(invite, "From")
			r.request(id, "BYE", "")
			r.expect("ACK 200")
		},
	} {
		run(t, func(r *rig) {
			p := r.portIn(r.connect("a"))
			fail(r, r.transfer())
			r.hears(p, 0, true, true)
			if call := r.call("a"); !call.OnHeadset() || call.Bridged() || call.MayTransfer(time.Now()) != nil {
				t.Errorf("%s: %+v", name, call.Transfers)
			}
		})
	}
}

func TestTheLastTwentySecondsAreReplayedToTheDispatcherAlone(t *testing.T) {
	run(t, func(r *rig) {
		p := r.portIn(r.connect("a"))
		r.must(r.Mute("a", true))
		r.listen(func(n int) { p.in <- packet(1, n, 400) })
		r.listen(func(n int) { p.in <- packet(1, n, 2000) })
		r.wait(media.ReplayLength - time.Second)
		r.line.ToggleReplay("a")
		dispatcher, caller, _ := r.threeWay(p, &port{in: make(chan []byte, 50)})
		r.expectTones("the dispatcher", dispatcher, 1000, 2000)
		r.expectTones("the caller", caller)
		if left := r.line.Levels("a").Replay; left != media.ReplayLength-time.Second {
			t.Error(left)
		}
		r.line.ToggleReplay("a")
		if left := r.line.Levels("a").Replay; left != 0 {
			t.Error(left)
		}
	})
}

func TestOnlyACallerWhoHasMadeNoSoundIsReportedSilent(t *testing.T) {
	run(t, func(r *rig) {
		r.talk(r.portIn(r.connect("speaks")), 0)
		p := r.portIn(r.connect("silent"))
		for range 10 { // the dispatcher is speaking
			r.listen(func(n int) { p.in <- packet(1, n, 0) })
		}
		if len(r.silent) > 0 {
			t.Error("the prompt changes in mid-sentence")
		}
		r.wait(5 * time.Second)
		if len(r.silent) != 1 || <-r.silent != "silent" {
			t.Error("the wrong calls are silent")
		}
	})
}

func TestARecordingThatACrashLeftWithoutItsRecordIsAttached(t *testing.T) {
	run(t, func(r *rig) {
		r.talk(r.portIn(r.connect("a")), 0)
		r.ring("b")
		r.stop()
		sound, err := os.ReadFile(r.journal.TapePath("a"))
		r.must(err)
		r.must(os.WriteFile(r.journal.TapePath("b"), append(sound, 1, 1), 0o600))           // its answer was not committed
		r.must(os.WriteFile(r.journal.TapePath("never saved"), append(sound, 2, 2), 0o600)) // nor was its ring
		_, err = r.journal.KeepRecording("a")                                               // stored, but not journalled
		r.must(err)
		r.start(os.ErrClosed)
		r.stop()
		r.start(nil)
		calls := r.Snapshot().Calls
		for _, call := range calls {
			if recording := call.Recording(); recording.Seconds != 1 || recording.Fault != "" || !call.Unnoticed {
				t.Errorf("%s: %+v", call.ID, recording)
			}
		}
		files, _ := os.ReadDir(filepath.Dir(r.journal.TapePath("a")))
		if _, err := r.journal.Verify(r.Context(), ""); err != nil || len(calls) != 3 || len(files) != 3 {
			t.Errorf("%v, %d calls, %v", err, len(calls), files)
		}
	})
}
