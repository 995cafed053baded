package client_test

import (
	"context"
	"fmt"

	"hinomi/client"
)

// firstStatus prints the link's first status, and then stops it.
type firstStatus struct{ stop func() }

func (firstStatus) FrameReceived([]byte) {}

func (f firstStatus) LinkChanged(status client.Status) {
	fmt.Println(status.Up, status.Cause)
	f.stop()
}

// Nothing listens on this port, so the link says why it is down. Left running, it would dial again.
func ExampleLink_Run() {
	link, err := client.New(client.Config{URLs: []string{"wss://127.0.0.1:1/terminal?token=example"}})
	if err != nil {
		fmt.Println(err)
		return
	}
	ctx, stop := context.WithCancel(context.Background())
	link.Run(ctx, firstStatus{stop})
	// Output: false no route
}
