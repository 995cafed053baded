package sound

import (
	"errors"
	"fmt"
	"runtime"
	"strings"

	"github.com/gen2brain/malgo"
)

var errNoDevice = errors.New("no sound device was found")

// backends leaves out miniaudio's null back end, which would play to nobody without a word.
func backends() []malgo.Backend {
	switch runtime.GOOS {
	case "windows":
		return []malgo.Backend{malgo.BackendWasapi, malgo.BackendDsound, malgo.BackendWinmm}
	case "darwin":
		return []malgo.Backend{malgo.BackendCoreaudio}
	}
	return []malgo.Backend{malgo.BackendPulseaudio, malgo.BackendAlsa}
}

type device struct {
	context *malgo.AllocatedContext
	player  *malgo.Device
}

func openDevice(fill func([]byte)) (output, error) {
	quietenDriver()
	context, err := malgo.InitContext(backends(), malgo.ContextConfig{}, nil)
	if err != nil {
		return nil, errNoDevice
	}
	d := &device{context: context}
	if err := d.start(fill); err != nil {
		d.close()
		return nil, err
	}
	return d, nil
}

func (d *device) start(fill func([]byte)) (err error) {
	settings := malgo.DefaultDeviceConfig(malgo.Playback)
	settings.Playback.Format, settings.Playback.Channels = malgo.FormatS16, 1
	settings.SampleRate, settings.PeriodSizeInMilliseconds = sampleRate, 50
	d.player, err = malgo.InitDevice(d.context.Context, settings, malgo.DeviceCallbacks{
		Data: func(out, _ []byte, _ uint32) { fill(out) },
	})
	if err == nil {
		err = d.player.Start()
	}
	if err != nil {
		return fmt.Errorf("the sound device does not open: %w", err)
	}
	return nil
}

// check sees through the stand-ins that ALSA, PulseAudio and PipeWire offer when there is no hardware.
func (d *device) check() error {
	devices, err := d.context.Devices(malgo.Playback)
	if err != nil {
		return errNoDevice
	}
	for _, info := range devices {
		id, _, _ := strings.Cut(string(info.ID[:]), "\x00")
		if id != "null" && id != "auto_null" && !strings.HasPrefix(info.Name(), "Discard all samples") {
			return nil
		}
	}
	return errNoDevice
}

func (d *device) close() {
	if d.player != nil {
		d.player.Uninit()
	}
	_ = d.context.Uninit()
	d.context.Free()
}
