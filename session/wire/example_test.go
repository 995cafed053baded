package wire_test

import (
	"fmt"
	"time"

	"hinomi/session/wire"
)

func ExampleParse() {
	frame, err := wire.Parse([]byte(`["request",{"CSeq":"2 MESSAGE","Call-ID":"c1","Content-Type":"text/plain","Body":"胸が痛い"}]`))
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(frame.CSeq, frame.Content.Body)
	fmt.Printf("%s\n", frame.Echo.Respond(wire.StatusOf(wire.OK), time.Unix(0, 0)))
	// Output:
	// 2 MESSAGE 胸が痛い
	// ["response",{"Status":"200 OK","Date":"1970-01-01T09:00:00+0900","CSeq":"2 MESSAGE","To":"","From":"","Call-ID":"c1","Via":[]}]
}

func ExampleFormatRuby() {
	text := wire.FormatRuby([]wire.Span{{Base: "救急車", Reading: "きゅうきゅうしゃ"}, {Base: "です"}})
	fmt.Println(wire.WithoutRuby(text), wire.ParseRuby(text)[0].Reading)
	// Output: 救急車です きゅうきゅうしゃ
}
