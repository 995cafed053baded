//go:build bench

// Command bare is the baseline of "make bench": a Fyne window with one label, which shows each line of standard input.
package main

import (
	"bufio"
	"os"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	_ "hinomi/ui/internal/platform/locale" // must run before Fyne
)

func main() {
	window := app.New().NewWindow("Hinomi's baseline")
	label := widget.NewLabel("ready")
	label.SizeName = theme.SizeNameHeadingText
	window.SetContent(label)
	window.Resize(fyne.NewSize(1920, 1080))
	go func() {
		for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
			text := lines.Text()
			fyne.Do(func() { label.SetText(text) })
		}
	}()
	window.ShowAndRun()
}
