package audio

import (
	"strings"

	"github.com/gen2brain/malgo"

	"hinomi/internal/base/phrase"
)

var errNoDevice = phrase.New("no sound device was found")

// port says which device to open, and how.
type port struct {
	kind         malgo.DeviceType
	name         string // part of it; empty for the default
	rate, period uint32 // in hertz and milliseconds
}

type device struct {
	port
	context *malgo.AllocatedContext
	player  *malgo.Device
}

func connect(p port) (*device, error) {
	quietenDriver()
	context, err := newContext()
	if err != nil {
		return nil, errNoDevice
	}
	return &device{port: p, context: context}, nil
}

// open calls pass with 16-bit mono samples: to be filled or, from a microphone, to be taken.
func (p port) open(pass func([]byte)) (output, error) {
	d, err := connect(p)
	if err != nil {
		return nil, err
	}
	if err := d.start(pass); err != nil {
		d.close()
		return nil, err
	}
	return d, nil
}

func (d *device) start(pass func([]byte)) (err error) {
	settings := malgo.DefaultDeviceConfig(d.kind)
	settings.SampleRate, settings.PeriodSizeInMilliseconds = d.rate, d.period
	side := &settings.Playback
	data := func(out, _ []byte, _ uint32) { pass(out) }
	if d.kind == malgo.Capture {
		side = &settings.Capture
		data = func(_, in []byte, _ uint32) { pass(in) }
	}
	side.Format, side.Channels = malgo.FormatS16, 1
	if d.name != "" {
		found, err := d.find()
		if err != nil {
			return err
		}
		side.DeviceID = found.ID.Pointer()
	}
	d.player, err = malgo.InitDevice(d.context.Context, settings, malgo.DeviceCallbacks{Data: data})
	if err == nil {
		err = d.player.Start()
	}
	if err != nil {
		return phrase.Errorf("the sound device does not open: %w", err)
	}
	return nil
}

// find sees through the stand-ins that ALSA, PulseAudio and PipeWire offer when there is no hardware.
func (d *device) find() (malgo.DeviceInfo, error) {
	devices, _ := d.context.Devices(d.kind) // none is the same fault
	var names []string
	for _, info := range devices {
		id, _, _ := strings.Cut(string(info.ID[:]), "\x00")
		standIn := id == "null" || id == "auto_null" || strings.HasSuffix(id, ".monitor") || strings.HasPrefix(info.Name(), "Discard all samples")
		if standIn {
			continue
		}
		if strings.Contains(strings.ToLower(info.Name()), strings.ToLower(d.name)) {
			return info, nil
		}
		names = append(names, info.Name())
	}
	if len(names) > 0 {
		return malgo.DeviceInfo{}, phrase.Errorf("no sound device is named %q; there are %q", d.name, names)
	}
	return malgo.DeviceInfo{}, errNoDevice
}

func (d *device) check() error {
	_, err := d.find()
	return err
}

func (d *device) close() {
	if d.player != nil {
		d.player.Uninit()
	}
	_ = d.context.Uninit()
	d.context.Free()
}
