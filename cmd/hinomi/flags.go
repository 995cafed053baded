package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"hinomi/internal/base/phrase"
	"hinomi/internal/config"
	"hinomi/internal/text/cli"
)

// flags win over the settings file.
type flags struct {
	config, data, lang, theme string
	textSize                  int

	callee, center, caFile string
	maxCalls               int
	sipListen              string
	sipAllow               []string
}

func (f *flags) addCommon(root *cobra.Command) {
	set := root.PersistentFlags()
	set.StringVar(&f.config, "config", "", "the settings, a `TOML` file (default: hinomi/hinomi.toml in the user's configuration folder)")
	set.StringVar(&f.data, "data", "", "the `DIR` that holds the records (default: hinomi in the user's data folder)")
	set.StringVar(&f.lang, "lang", "", "the language of the screen, of messages and of printed records: `ja|en`")
	set.StringVar(&f.theme, "theme", "", "the colours of the screen: `light|dark`")
	set.IntVar(&f.textSize, "text-size", 0, "the size of text, as a `PERCENT` from 80 to 150")
}

func (f *flags) addLink(command *cobra.Command) {
	set := command.Flags()
	set.StringVar(&f.callee, "callee", "", "the Callee's `WSS_URL`; {credential} in it is filled from HINOMI_CREDENTIAL")
	set.StringVar(&f.center, "center", "", "this center's `ID`")
	set.StringVar(&f.caFile, "ca-file", "", "a `PEM` file of the only authorities to trust for the Callee")
	set.IntVar(&f.maxCalls, "max-calls", 0, "refuse as busy when `N` calls are ringing or open (default 500)")
	set.StringVar(&f.sipListen, "sip-listen", "", "take voice calls by SIP at `HOST:PORT`")
	set.StringSliceVar(&f.sipAllow, "sip-allow", nil, "a carrier's addresses, as `CIDR`; may be repeated")
}

var flagOfKey = map[string]string{
	"center.id": "--center", "callee.url": "--callee", "calls.max": "--max-calls",
	"screen.language": "--lang", "screen.theme": "--theme", "screen.text_size": "--text-size",
	"voice.listen": "--sip-listen", "voice.allow": "--sip-allow",
}

// settings reads the file, lays the flags over it and prints its warnings. With an error it still
// returns settings that a window can be shown with.
func (f *flags) settings(command *cobra.Command) (*config.Config, error) {
	loaded, fileErr := config.Load(f.config)
	for _, warning := range loaded.Warnings {
		cli.Warn(command, warning)
	}
	for _, unknown := range loaded.Quake.Listed().Unknown() {
		cli.Warn(command, unknown.Explain(cli.Language(command)))
	}
	c := loaded
	c.DataDir, c.Center.ID = cmp.Or(f.data, c.DataDir), cmp.Or(f.center, c.Center.ID)
	c.Callee.URL, c.Callee.CAFile = cmp.Or(f.callee, c.Callee.URL), cmp.Or(f.caFile, c.Callee.CAFile)
	c.Screen.Language, c.Screen.Theme = cmp.Or(f.lang, c.Screen.Language), cmp.Or(f.theme, c.Screen.Theme)
	if command.Flags().Changed("max-calls") {
		c.Calls.Max = f.maxCalls
	}
	if command.Flags().Changed("text-size") {
		c.Screen.TextSize = f.textSize
	}
	c.Voice.Listen = cmp.Or(f.sipListen, c.Voice.Listen)
	if f.sipAllow != nil {
		c.Voice.Allow = f.sipAllow
	}
	c.Tidy()
	if err := c.Check(func(key, problem string) error { return phrase.Errorf("%s: %s", flagOfKey[key], problem) }); err != nil {
		return &loaded, err
	}
	return &c, fileErr
}
