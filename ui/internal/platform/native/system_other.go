//go:build !windows

package native

import (
	"context"
	"os/exec"
)

// KeepAwake leaves sleep to the system's own settings.
func KeepAwake() (release func()) { return func() {} }

// Alert shows a message with zenity, where that is installed, and returns when it has been closed or ctx ends.
func Alert(ctx context.Context, title, text string) {
	_ = exec.CommandContext(ctx, "zenity", "--error", "--no-markup", "--title", title, "--text", text).Run()
}
