package gatewayreport

import (
	"slices"

	"hinomi/session/wire"
)

// feature is something that a gateway can do, and that should have been seen before going live.
type feature struct {
	section, japanese, english string
	shownBy                    func(wire.Frame) bool
}

var features = []feature{
	{"5.7.3", "応答と ACK", "An answered call, with its ACK", request(wire.Ack)},
	{"5.8", "通報者のメッセージ", "A caller's message", content(wire.Text)},
	{"5.8", "消防のメッセージの受理", "Our message, accepted", response(wire.Message)},
	{"5.9", "通報中の位置", "A live location", content(wire.LiveLocation)},
	{"5.10", "プレゼンス", "Presence", content(wire.Presence)},
	{"5.11", "写真", "A photo", content(wire.Photo)},
	{"5.12", "消防からの終話", "Our BYE, accepted", response(wire.Bye)},
	{"5.12", "ゲートウェイからの終話", "A BYE from the gateway", request(wire.Bye)},
	{"5.13", "転送の受理", "Our transfer, accepted", response(wire.Refer)},
	{"5.13", "転送されてきた通報", "A call transferred to us", invite(func(i *wire.Invitation) bool { return i.ReferredBy != "" })},
	{"5.13", "ほかの消防のメッセージ", "Another center's message", func(f wire.Frame) bool { return f.Content != nil && f.Content.Center() != "" }},
	{"5.14", "呼び返しの受理", "Our call-back, accepted", response(wire.Callback)},
	{"7.3", "通報の取り消し", "A cancelled call", request(wire.Cancel)},
	{"7.8.3", "転送の経過", "A transfer's progress", content(wire.ReferStatus)},
	{"9.4", "暗号化されていない通報", "An insecure call", invite(func(i *wire.Invitation) bool { return !i.Secure })},
	{"9.6", "日本語以外の通報", "A call in another language", invite(func(i *wire.Invitation) bool { return i.Language != "ja" })},
	{"9.7", "通報地点のない通報", "A call with no location", invite(func(i *wire.Invitation) bool { return len(i.Locations) == 0 })},
	{"9.9", "救急の通報", "An ambulance call", service(wire.Ambulance)},
	{"9.9", "火災の通報", "A fire call", service(wire.Fire)},
	{"9.9", "呼び返し通報", "A returning call", service(wire.Returning)},
	{"9.10", "第三者の通報", "A third-party call", invite(func(i *wire.Invitation) bool { return i.Rescuee == wire.ThirdParty })},
	{"10.1", "GPS の位置", "A location by GPS", located(wire.GPS)},
	{"10.1", "ネットワークの位置", "A location by the network", located(wire.Network)},
	{"10.1", "事前登録の地点", "A saved place", located(wire.Preset)},
	{"10.1", "地図で指定した地点", "A place picked on a map", located(wire.Map)},
	{"10.5", "緊急連絡先", "Emergency contacts", invite(func(i *wire.Invitation) bool { return len(i.Caller.Contacts) > 0 })},
}

func request(method wire.Method) func(wire.Frame) bool {
	return func(f wire.Frame) bool { return f.Tag == wire.Request && f.CSeq.Method == method }
}

func response(method wire.Method) func(wire.Frame) bool {
	return func(f wire.Frame) bool { return f.CSeq.Method == method && f.Status.Code/100 == 2 }
}

func content(kind wire.ContentType) func(wire.Frame) bool {
	return func(f wire.Frame) bool { return f.Content != nil && f.Content.Type == kind && f.Content.Center() == "" }
}

func invite(holds func(*wire.Invitation) bool) func(wire.Frame) bool {
	return func(f wire.Frame) bool { return f.Invitation != nil && holds(f.Invitation) }
}

func service(kind wire.Service) func(wire.Frame) bool {
	return invite(func(i *wire.Invitation) bool { return i.Service == kind })
}

func located(provider wire.Provider) func(wire.Frame) bool {
	return invite(func(i *wire.Invitation) bool {
		return slices.ContainsFunc(i.Locations, func(l wire.Location) bool { return l.Provider == provider })
	})
}
