package client

import "sync"

// heldBytes is how much a link may bring before it has answered. Past that it counts as up.
const heldBytes = 8 << 20

// inbox hands a connection's frames to the listener. It holds them back until the link counts as up,
// because no response could be sent before then.
type inbox struct {
	listener Listener
	up       Status

	mu     sync.Mutex
	opened bool
	held   [][]byte
	size   int
}

// open tells the listener that the link is up, once, and passes on what was held.
func (i *inbox) open() {
	i.mu.Lock()
	defer i.mu.Unlock()
	if !i.opened {
		i.opened = true
		i.listener.LinkChanged(i.up)
		i.flush()
	}
}

func (i *inbox) receive(frame []byte) {
	if i.pass(frame) > heldBytes {
		i.open()
	}
}

// pass delivers or holds a frame, and returns the number of bytes that are held.
func (i *inbox) pass(frame []byte) int {
	const overhead = 64 // so that empty frames count too
	i.mu.Lock()
	defer i.mu.Unlock()
	i.held = append(i.held, frame)
	i.size += len(frame) + overhead
	if i.opened {
		i.flush()
	}
	return i.size
}

// close passes on what a link that never came up has brought, since a call must ring even so.
// It reports whether the link had come up.
func (i *inbox) close() bool {
	i.mu.Lock()
	defer i.mu.Unlock()
	i.flush()
	return i.opened
}

func (i *inbox) flush() {
	for _, frame := range i.held {
		i.listener.FrameReceived(frame)
	}
	i.held, i.size = nil, 0
}
