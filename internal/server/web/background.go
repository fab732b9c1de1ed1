package web

import (
	"cmp"
	"context"
	"image"
	"io"
	"net/http"
	"path/filepath"
	"time"

	"tpcd/internal/file/picture"
	"tpcd/internal/layout"
)

type background struct {
	File        string  `json:"file"`
	X           float64 `json:"x"`
	Y           float64 `json:"y"`
	Width       float64 `json:"width"`
	RotationDeg float64 `json:"rotation_deg"`
	Opacity     float64 `json:"opacity"`
}

func newBackground(b layout.Background) *background {
	if b.File == "" {
		return nil
	}
	return &background{b.File, b.X, b.Y, b.Width, b.RotationDeg, b.Opacity}
}

func (b *background) item() layout.Background {
	if b == nil {
		return layout.Background{}
	}
	return layout.Background{File: b.File, X: b.X, Y: b.Y, Width: b.Width, RotationDeg: b.RotationDeg, Opacity: b.Opacity}
}

type pictureLimits struct {
	Bytes  int `json:"bytes"`
	Pixels int `json:"pixels"`
}

func (s *Server) folder() string { return filepath.Dir(s.Site.Snapshot().Layout.Path) }

// sendBackground gives the layout's picture, or one that was uploaded for a draft.
func (s *Server) sendBackground(w http.ResponseWriter, r request) error {
	snapshot, err := s.ready()
	if err != nil {
		return err
	}
	own := snapshot.Floor.Layout.Background.File
	name := cmp.Or(r.URL.Query().Get("file"), own)
	if name == "" || name != own && !picture.IsStoredName(name) {
		return failure{http.StatusNotFound, "the layout has no such picture"}
	}
	p, err := s.loadPicture(r.Context(), name)
	if err == nil {
		newDocument(p.MediaType(), p.Data).send(w, r.Request)
	}
	return err
}

// loadPicture leaves a read behind that hangs, as on a share that has gone.
// Such a read keeps its slot, so they cannot pile up.
func (s *Server) loadPicture(ctx context.Context, name string) (*picture.Picture, error) {
	if err := s.reading.take(ctx); err != nil {
		return nil, err
	}
	var p *picture.Picture
	read := make(chan error, 1)
	go func() {
		defer s.reading.release()
		var err error
		if p, err = picture.Load(s.folder(), name); err != nil {
			err = failure{http.StatusNotFound, err.Error()}
		}
		read <- err
	}()
	select {
	case err := <-read:
		return p, err
	case <-time.After(10 * time.Second):
		return nil, failure{http.StatusServiceUnavailable, "the layout's folder does not answer"}
	}
}

// pixelsBehind returns nil if the picture is lost: a map can do without, and the page says so.
func (s *Server) pixelsBehind(ctx context.Context, l *layout.Layout) (pixels image.Image) {
	if l.Background.File == "" {
		return nil
	}
	p, err := s.loadPicture(ctx, l.Background.File)
	if err == nil {
		pixels, _ = p.Decode()
	}
	return pixels
}

// upload stores a picture beside the layout. It shows once an edit names it.
func (s *Server) upload(r request) (any, error) {
	// A large picture may take longer than other requests may.
	_ = r.controller.SetReadDeadline(time.Now().Add(3 * time.Minute))
	data, err := io.ReadAll(io.LimitReader(r.Body, picture.MaxBytes+1))
	if err != nil {
		return nil, badRequest("the picture did not arrive whole: %v", err)
	}
	if err := s.maps.drawing.take(r.Context()); err != nil {
		return nil, err
	}
	defer s.maps.drawing.release()
	p, err := picture.Parse(data)
	if err == nil {
		_, err = p.Decode()
	}
	switch {
	case len(data) > picture.MaxBytes:
		return nil, failure{http.StatusRequestEntityTooLarge, err.Error()}
	case err != nil:
		return nil, badRequest("%v", err)
	}
	if err := p.Store(s.folder()); err != nil {
		return nil, err
	}
	s.Log.Info("picture stored from the web UI", "who", r.session.User, "file", p.Name())
	return struct {
		File    string  `json:"file"`
		Columns int     `json:"columns"`
		Rows    int     `json:"rows"`
		Opacity float64 `json:"opacity"`
	}{p.Name(), p.Size.X, p.Size.Y, layout.DefaultOpacity}, nil
}
