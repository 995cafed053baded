package desk

import (
	"context"
	"errors"
	"maps"
	"time"

	"hinomi/client"
	"hinomi/session"
)

const (
	parallelPhotos = 4
	// A gateway keeps a photo for at least an hour (5.11).
	photoPatience = time.Hour
	// An upload may be announced a moment before it can be fetched.
	missingPatience = 30 * time.Second
	// After this long, part of a photo is worth more than the wait for all of it.
	partPatience = 30 * time.Second
)

// PhotoID names a photo that is being fetched.
type PhotoID struct{ CallID, URL string }

// Download is the progress of one photo.
type Download struct {
	Received, Total int64  // Total is -1 if it is not known
	Failures        int    // tries that have failed
	Fault           string // of the last
}

// fetchPhotos starts on every photo that a call still waits for. As that is read from the call, a
// restart carries on by itself.
func (d *Desk) fetchPhotos(call *session.Call) {
	for i := range call.Chat {
		if !call.Chat[i].AwaitsPhoto() {
			continue
		}
		id := PhotoID{call.ID, call.Chat[i].Text}
		if _, started := d.state.Downloads[id]; !started {
			d.setDownload(id, &Download{})
			d.spawn(func(ctx context.Context) { d.fetchPhoto(ctx, id) })
		}
	}
}

func (d *Desk) setDownload(id PhotoID, progress *Download) {
	downloads := map[PhotoID]Download{}
	maps.Copy(downloads, d.state.Downloads)
	delete(downloads, id)
	if progress != nil {
		downloads[id] = *progress
	}
	d.edit().Downloads = downloads
}

// fetchPhoto runs off the loop.
func (d *Desk) fetchPhoto(ctx context.Context, id PhotoID) {
	var progress Download
	report := func() {
		shown := progress
		d.post(func(time.Time) { d.setDownload(id, &shown) })
	}
	var content []byte // kept between tries, in case it is the disk that fails
	var part partial
	for began, wait := time.Now(), time.Second; ; wait = min(2*wait, 30*time.Second) {
		var photo session.Photo
		var err error
		if content == nil {
			content, err = d.download(ctx, id.URL, &progress, report)
			content, err = part.settle(content, err, time.Since(began))
		}
		if err == nil {
			photo, err = d.journal.KeepPhoto(content)
		}
		if err != nil {
			photo = session.Photo{Fault: finalFault(err, time.Since(began))}
		}
		if ctx.Err() == nil && photo != (session.Photo{}) {
			d.post(func(now time.Time) {
				d.setDownload(id, nil)
				out, _ := d.calls.SetPhoto(now, id.CallID, id.URL, photo)
				d.take(now, out)
			})
			return
		}
		progress = Download{Failures: progress.Failures + 1, Fault: describe(err)}
		report()
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
		}
	}
}

// partial is the most that has arrived of a photo whose download breaks off.
type partial struct{ longest []byte }

// settle takes the result of a try. It settles for a part once a second try has broken off at the same byte, or it has been tried for long enough.
func (p *partial) settle(content []byte, err error, tried time.Duration) ([]byte, error) {
	if err == nil {
		return content, nil
	}
	repeated := len(content) > 0 && len(content) == len(p.longest)
	if len(content) > len(p.longest) {
		p.longest = content
	}
	if len(p.longest) > 0 && (repeated || tried >= partPatience) {
		return p.longest, nil
	}
	return nil, err
}

func (d *Desk) download(ctx context.Context, url string, progress *Download, report func()) ([]byte, error) {
	select {
	case d.photoSlots <- struct{}{}:
		defer func() { <-d.photoSlots }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	reported := time.Now()
	return d.link.FetchPhoto(ctx, url, func(received, total int64) {
		progress.Received, progress.Total = received, total
		if time.Since(reported) >= 250*time.Millisecond {
			reported = time.Now()
			report()
		}
	})
}

// finalFault returns "" while another try is worth it.
func finalFault(err error, tried time.Duration) string {
	switch {
	case errors.Is(err, client.ErrPhotoForbidden):
		return session.PhotoForbidden
	case errors.Is(err, client.ErrPhotoTooLarge):
		return session.PhotoTooLarge
	case errors.Is(err, client.ErrPhotoMissing) && tried >= missingPatience:
		return session.PhotoMissing + ": " + err.Error()
	case tried >= photoPatience:
		return session.PhotoUnreachable + ": " + err.Error()
	}
	return ""
}
